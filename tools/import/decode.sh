# From a file's bytes to lines of UTF-8. These functions work on the file at $path, which the
# user knows as $name.

unpack() {
	gzip -dcf <"$path"
}

# The first bytes, in hexadecimal. A damaged archive is reported later, when all of it is read.
first_bytes() {
	{ unpack 2>/dev/null || true; } | od -An -v -tx1 -N64 | tr -d ' \n'
}

refuse_other_formats() {
	case $1 in
	'') fail "$name is empty" ;;
	50415231*)
		fail "$name is Parquet, and td-import reads CSV" \
			"Convert it with: duckdb -c \"COPY (FROM 'trips.parquet') TO 'trips.csv.gz'\"; or in Python: pandas.read_parquet('trips.parquet').to_csv('trips.csv.gz', index=False)"
		;;
	504b0304* | d0cf11e0*)
		fail "$name is a workbook or a zip archive" 'Save the sheet as CSV, or unpack the archive.'
		;;
	425a683?3141* | fd377a58* | 28b52ffd* | 377abcaf*)
		fail "$name is compressed, but not by gzip" 'Unpack it first.'
		;;
	esac
}

# Prints the encoding that the first bytes show, if any. Without a byte-order mark, UTF-16 shows
# in the zero bytes of ASCII letters.
marked_encoding() {
	case $1 in
	fffe0000*) echo UTF-32LE ;;
	0000feff*) echo UTF-32BE ;;
	fffe* | ??00??00*) echo UTF-16LE ;;
	feff* | 00??00??*) echo UTF-16BE ;;
	esac
}

mark_length() {
	case $1 in
	fffe0000* | 0000feff*) echo 4 ;;
	efbbbf*) echo 3 ;;
	fffe* | feff*) echo 2 ;;
	*) echo 0 ;;
	esac
}

# A file in an unknown code page is still good if only unused columns depend on it. So its
# non-ASCII bytes become SUB, and it is refused if that turns up in a value.
to_utf8() {
	unpack | tail -c +$((mark_bytes + 1)) | if [[ $charset == unknown ]]; then
		tr '\200-\377' '[\032*]'
	else
		iconv -f "$charset" -t UTF-8
	fi
}

# Sets line_count, and fails unless the whole file can be decoded.
count_lines() {
	line_count=$(to_utf8 2>/dev/null | wc -l)
}

# Sets charset, mark_bytes and line_count.
find_encoding() {
	local marked
	marked=$(marked_encoding "$1")
	mark_bytes=$(mark_length "$1")
	charset=${marked:-UTF-8}
	if ! count_lines; then
		unpack >/dev/null 2>&1 || fail "$name is a damaged or incomplete gzip file"
		charset=${marked:-${encoding:-unknown}}
		count_lines || fail "$name is not valid $charset" 'Check --encoding, or save it again as UTF-8.'
	fi
	case $charset in
	UTF-8) ;;
	unknown) say "$name: not UTF-8; reading only its ASCII characters" ;;
	*) say "$name: encoded in $charset" ;;
	esac
}

inspect_file() {
	local start
	[[ -e $path ]] || fail "$name does not exist"
	[[ -r $path && ! -d $path ]] || fail "$name is not a readable file"
	if [[ ! -f $path || $path == /dev/* ]]; then # A pipe can be read only once.
		cat <"$path" >"$work/piped"
		path=$work/piped
	fi
	start=$(first_bytes)
	refuse_other_formats "$start"
	find_encoding "$start"
}

# Old Macs, and Excel on later ones, end lines with a carriage return alone.
unify_line_ends() {
	if ((line_count <= 1)); then
		tr '\r' '\n'
	else
		tr -d '\r'
	fi
}

# Lines for COPY, each as one value: bytes 1 and 2 serve as its delimiter and quote, and a leading
# space keeps a line "\." from ending the data.
copy_lines() {
	to_utf8 | tr -d '\000-\002' | unify_line_ends | paste -d ' ' /dev/null -
}

