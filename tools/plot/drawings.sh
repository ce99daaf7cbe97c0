# For each kind, the gnuplot commands that draw the file "points", whose series are in "labels".
# Dashes, marks and lightness tell series apart, so that colour is never needed.

# A string with every byte in octal, so that gnuplot acts on none of them.
quoted() {
	local text=${1//[[:cntrl:]]/ }
	# The SVG terminal escapes neither of these.
	if [[ $format == svg ]]; then
		text=${text//'&#x'/'&#x26;#x'}
		text=${text//'>'/'&#x3e;'}
	fi
	printf '"%s"' "$(printf %s "$text" | { iconv -c -f UTF-8 -t UTF-8 2>/dev/null || true; } |
		od -An -v -to1 | tr -d '\n' | tr ' ' '\134')"
}

# colour SERIES
colour() {
	local colours=(000000 0060a8 c85000 007850 884488 666666)
	echo "linecolor '#${colours[($1 - 1) % 6]}'"
}

line_style() {
	local dashes=(solid '(12,7)' '(4,6)' '(18,6,4,6)' '(26,8)')
	echo "linewidth 2 $(colour "$1") dashtype ${dashes[($1 - 1) % 5]}"
}

# series SERIES [COLUMNS]
series() {
	echo "'points' using (column(1) == $1 ? column(3) : NaN):${2:-4}"
}

draw_page() {
	case $format in
	svg) echo "set terminal svg size 800,480 dynamic noenhanced font 'sans-serif,14' background 'white'" ;;
	png) echo "set terminal pngcairo size 1200,720 noenhanced font 'sans,16' linewidth 1.5 pointscale 1.5" ;;
	esac
	cat <<END
set encoding utf8
set output 'figure'
set datafile separator tab
set title $(quoted "$title")
set key below Left reverse samplen 4 width 1 height 0.5
set xlabel offset 0,0.5
set border 3
set tics out nomirror
set grid ytics linetype 1 linecolor '#dddddd'
stats 'points' using 3:4 nooutput
set yrange [0:1<*]
END
}

draw_day() {
	cat <<END
stats [*:*][*:*] 'points' using (column(1) == 1 ? column(4) : 0):(column(1) == 2 ? column(4) : 0) nooutput
set border 11
set xlabel 'Time of day'
set xrange [0:24]
set xtics 3 format '%02.0f:00'
set ylabel 'Speed (km/h)'
set yrange [0:(STATS_max_x > 0 ? 1.1 * STATS_max_x : 1)]
set y2label 'Demand (requests an hour)'
set y2range [0:(STATS_max_y > 0 ? 1.1 * STATS_max_y : 1)]
set y2tics out
plot $(series 1) with lines $(line_style 1) title 'speed (left)', \\
	$(series 2) axes x1y2 with lines $(line_style 2) title 'demand (right)'
END
}

draw_waits() {
	local n width
	width=$(head -n 1 points | cut -f 5)
	cat <<END
set xlabel 'Wait (minutes, in bins of $width)'
set xrange [0:STATS_max_x + $width / 2.0]
set ylabel 'Share of served requests (%)'
END
	printf %s "plot $(series 1 4:5) with boxes fillstyle solid noborder linecolor '#e0e0e0' notitle"
	for n in "${!labels[@]}"; do
		printf %s ", $(series "$n") with histeps $(line_style "$n") title $(quoted "${labels[n]:-served requests}")"
	done
	echo
}

draw_fleet_size() {
	local n marks=(7 4 9 12 11 6 5)
	cat <<END
span = STATS_max_x - STATS_min_x
set xlabel 'Fleet size (taxis)'
set xrange [STATS_min_x - 0.5 - span / 50:STATS_max_x + 0.5 + span / 50]
if (span <= 16) { set xtics 1 }
set ylabel 'Mean wait (minutes), with 95% interval'
END
	printf 'plot '
	for n in "${!labels[@]}"; do
		printf %s "$(series "$n" 4:5:6) with yerrorbars $(colour "$n") pointtype -1 notitle, " \
			"$(series "$n") with linespoints $(line_style "$n") pointtype ${marks[(n - 1) % 7]}" \
			" title $(quoted "${labels[n]}"), "
	done
	echo
}

draw_states() {
	local n shade label
	cat <<END
set xlabel 'Time (UTC$(head -n 1 points | cut -f 5))'
set xrange [STATS_min_x:STATS_max_x]
span = STATS_max_x - STATS_min_x
set xtics time format (span > 172800 ? "%m-%d\n%H:%M" : span > 600 ? '%H:%M' : '%H:%M:%S')
set ylabel 'Taxis'
set key samplen 2
unset grid
END
	printf 'plot '
	for ((n = ${#labels[@]}; n > 0; n--)); do
		label=${labels[n]}
		case $label in
		occupied) shade=17324d ;;
		to_pickup) shade=4679a6 label='to pickup' ;;
		repositioning) shade=e8a04c ;;
		idle) shade=e0e0e0 ;;
		off_duty) shade=ffffff label='off duty' ;;
		*) printf -v shade '%02x' $((40 + n * 67 % 180)){,,} ;;
		esac
		printf %s "$(series "$n") with filledcurves y=0 fillcolor '#$shade'" \
			" fillstyle solid border linecolor '#444444' title $(quoted "$label"), "
	done
	echo
}
