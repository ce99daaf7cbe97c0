# shellcheck shell=bash
# Throw-away servers, for tools/with-server and for the tests that it runs.
#
# A server has a name, and lives in $TD_SERVERS/NAME. It listens only on a socket in a private
# folder, so runs cannot clash. with-server stops every one of them when its command ends.

pg_dir() {
	"${PG_CONFIG:-pg_config}" "--$1"
}

# stage_postgres FOLDER: a server finds its files relative to its executable. So a copy of that,
# among links to the rest of the installation, is a private PostgreSQL to install into.
stage_postgres() (
	umask 022
	mkdir -p "$1$(pg_dir bindir)"
	cp "$(pg_dir bindir)"/{postgres,initdb,pg_ctl} "$1$(pg_dir bindir)"
	for dir in "$(pg_dir sharedir)"{/extension,} "$(pg_dir pkglibdir)"; do
		mkdir -p "$1$dir"
		find "$dir/" -mindepth 1 -maxdepth 1 ! -name extension ! -name 'taxidispatch*' \
			-exec sh -c 'ln -s "$@" "$0"' "$1$dir" {} +
	done
)

# stage_pg_config FOLDER: gives it a pg_config, for builds that know nothing of DESTDIR.
stage_pg_config() {
	local config dir
	config=$1$(pg_dir bindir)/pg_config
	cp "$(pg_dir bindir)/pg_config" "$config"
	for dir in bindir libdir pkglibdir sharedir docdir includedir includedir-server; do
		dir=$("$config" "--$dir")
		[[ $dir == "$(realpath "$1")"/* ]] || { echo "$config leads out of $1, to $dir" >&2 && return 1; }
	done
	mkdir -p "$("$config" --libdir)" "${dir%/*}"
	ln -s "$(pg_dir includedir-server)" "$dir"
	# td-import is built against libpq's headers.
	ln -s "$(pg_dir includedir)"/*.h "$("$config" --includedir)"
}

# PostgreSQL refuses to run as root.
as_server_user() {
	if ((EUID == 0)); then
		(cd / && runuser -u "$(server_user)" -- "$@")
	else
		"$@"
	fi
}

server_user() {
	id -un postgres 2>/dev/null || echo nobody
}

# server_host NAME: the value for PGHOST or psql -h.
server_host() {
	echo "$TD_SERVERS/$1"
}

# server_ctl NAME ARGUMENT...: pg_ctl, as in "server_ctl standby promote".
server_ctl() {
	as_server_user "$TD_BINDIR/pg_ctl" --silent --pgdata "$TD_SERVERS/$1/data" "${@:2}"
}

server_make_home() {
	mkdir -m 700 "$TD_SERVERS/$1" || return
	((EUID != 0)) || chown "$(server_user)" "$TD_SERVERS/$1"
}

# server_configure NAME SETTING=VALUE...: takes effect at the next start.
server_configure() {
	local setting value
	for setting in "${@:2}"; do
		value=${setting#*=}
		echo "${setting%%=*} = '${value//\'/\'\'}'"
	done >>"$TD_SERVERS/$1/data/postgresql.conf"
}

# server_create NAME [SETTING=VALUE...]: an empty cluster, not yet started.
server_create() {
	server_make_home "$1" &&
		as_server_user "$TD_BINDIR/initdb" --pgdata "$TD_SERVERS/$1/data" --username postgres \
			--auth trust --encoding UTF8 --no-locale --no-sync >/dev/null &&
		server_configure "$1" listen_addresses= port=5432 timezone=UTC fsync=off \
			"unix_socket_directories=$(server_host "$1")" "${@:2}"
}

# server_create_standby NAME PRIMARY [SETTING=VALUE...]: a streaming copy, not yet started.
server_create_standby() {
	server_make_home "$1" &&
		as_server_user "$(command -v pg_basebackup)" --pgdata "$TD_SERVERS/$1/data" \
			--host "$(server_host "$2")" --write-recovery-conf --checkpoint fast --no-sync &&
		server_configure "$1" "unix_socket_directories=$(server_host "$1")" "${@:3}"
}

server_start() {
	server_ctl "$1" start --log "$TD_SERVERS/$1/log" </dev/null && return
	cat "$TD_SERVERS/$1/log" >&2
	return 1
}

server_stop() {
	server_ctl "$1" stop --mode fast
}

# Stops without a checkpoint, so that the next start has to recover.
server_crash() {
	server_ctl "$1" stop --mode immediate
}

server_crash_all() {
	local pid_file
	for pid_file in "$TD_SERVERS"/*/data/postmaster.pid; do
		[[ ! -e $pid_file ]] || server_crash "$(basename "${pid_file%/data/*}")" || true
	done
}
