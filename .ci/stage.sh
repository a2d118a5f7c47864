# Sourced by the scripts beside it.

# stage NAME MINUTES COMMAND...
# The command can be a function. At the limit it is stopped, with its process group.
stage() {
  local name=$1 minutes=$2 started=$SECONDS status=0
  shift 2
  echo "== $name"
  # A background job starts with SIGINT ignored, and a test needs it.
  env --default-signal=INT timeout --kill-after=20s "${minutes}m" \
    bash -euo pipefail -c "$(declare -f); \"\$@\"" stage "$@" &
  # The terminal's Ctrl-C does not reach that group.
  trap "kill $!; wait $!; exit 130" INT TERM
  wait $! || status=$?
  trap - INT TERM
  if ((status && SECONDS - started >= minutes * 60)); then
    echo "The stage \"$name\" hit its time limit of $minutes min, and was stopped." >&2
  elif ((status)); then
    echo "The stage \"$name\" failed with status $status." >&2
  fi
  return $status
}

# A test that takes this long has hung. pytest prints every thread's stack and ends the process,
# which works even if the test is waiting inside a DLL.
export PYTEST_ADDOPTS="-o faulthandler_timeout=420 -o faulthandler_exit_on_timeout=true"

install_system_packages() {
  local as_root
  as_root=$([ "$(id -u)" = 0 ] || echo sudo)
  $as_root apt-get update -qq
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    "$@" >/dev/null
}
