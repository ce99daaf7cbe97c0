# Putting the figures into the page.

make_data() {
	local warning
	server_warnings "$work"/{survey,size.*,validation}.log >"$work/warnings"
	while IFS= read -r warning; do say "warning: $warning"; done <"$work/warnings"
	ask data document version="$VERSION" trips="$trips" background="$background" credit="$credit"
}

# With no "<" in it, no name can end the script element or open a comment.
data_element() {
	printf '<script type="application/json" id="data">'
	sed 's/</\\u003c/g' "$work/data" | tr -d '\n'
	echo '</script>'
}

# element TAG FUNCTION
element() {
	echo "<$1>"
	"$2"
	echo "</$1>"
}

print_page() {
	local line
	page_html | while IFS= read -r line; do
		case $line in
		'<!--LIBRARY-STYLES-->') element style library_styles ;;
		'<!--STYLE-->') element style page_style ;;
		'<!--DATA-->') data_element ;;
		'<!--LIBRARIES-->') element script library_scripts ;;
		'<!--SCRIPT-->') element script page_script ;;
		'<!--LICENCES-->') library_licences ;;
		*) printf '%s\n' "$line" ;;
		esac
	done
}
