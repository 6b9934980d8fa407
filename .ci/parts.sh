# Sourced by .ci/run and bench/run: Debian's packages, and a throwaway PostgreSQL and PgBouncer.

as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }
# PostgreSQL refuses to run as root.
as_owner() { if [ "$(id -u)" = 0 ]; then (cd / && runuser -u postgres -- "$@"); else "$@"; fi; }

baseline_packages=(nginx-light php-fpm php-cli php-sqlite3 php-pgsql)

install_missing() {
  local package missing=()
  for package; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  if [ ${#missing[@]} -gt 0 ]; then
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
  fi
}

# Sets postgres_url to a server with default durability, which is removed when the script ends.
start_postgres() {
  compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || install_missing postgresql
  postgres=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
  cluster=$(as_owner mktemp -d /tmp/recaudo-postgres.XXXXXX)
  trap stop_databases EXIT
  as_owner "$postgres/initdb" -D "$cluster/data" -A trust -U postgres -E UTF8 --no-sync >/dev/null
  as_owner "$postgres/pg_ctl" -D "$cluster/data" -l "$cluster/log" -w \
    -o "-c listen_addresses='' -k $cluster -c max_connections=300" start >/dev/null
  postgres_url="postgres:///postgres?user=postgres&host=$cluster"
}

# Sets pgbouncer_url to a pooler in transaction mode before that server, for any of its databases.
start_pgbouncer() {
  install_missing pgbouncer
  as_owner tee "$cluster/users.txt" >/dev/null <<<'"postgres" ""'
  as_owner tee "$cluster/pgbouncer.ini" >/dev/null <<INI
[databases]
* = host=$cluster
[pgbouncer]
pool_mode = transaction
; Few sessions, taken in turn, so that a client seldom gets the same one twice.
default_pool_size = 4
server_round_robin = 1
max_client_conn = 500
listen_addr =
unix_socket_dir = $cluster
auth_type = trust
auth_file = $cluster/users.txt
admin_users = postgres
pidfile = $cluster/pgbouncer.pid
logfile = $cluster/pgbouncer.log
INI
  as_owner /usr/sbin/pgbouncer --daemon --quiet "$cluster/pgbouncer.ini"
  pgbouncer_url="postgres:///postgres?user=postgres&host=$cluster&port=6432"
}

stop_databases() {
  [ ! -f "$cluster/pgbouncer.pid" ] || kill -QUIT "$(cat "$cluster/pgbouncer.pid")" || true
  as_owner "$postgres/pg_ctl" -D "$cluster/data" -m immediate stop >/dev/null || true
  rm -rf "$cluster"
}
