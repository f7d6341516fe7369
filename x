#!/bin/sh
# Runs cargo with the given arguments, after fetching cmake if this machine has none.
set -eu

root=$(cd "$(dirname "$0")" && pwd)
tools="$root/target/tools"
PATH="$PATH:$tools/cmake/data/bin"
# CMake 4 refuses to configure clingo without this.
CMAKE_POLICY_VERSION_MINIMUM=3.5
CMAKE="${CMAKE:-$root/.cargo/cmake}"
export PATH CMAKE CMAKE_POLICY_VERSION_MINIMUM

from_pypi() {
    "$1" -m pip install --quiet --disable-pip-version-check --upgrade --target "$tools" 'cmake<4'
}

from_the_system() {
    as_root=$([ "$(id -u)" = 0 ] || echo sudo)
    $as_root apt-get update && $as_root apt-get install --yes cmake
}

if ! command -v cmake >/dev/null; then
    echo "Fetching cmake, which the solver's build needs, into target/tools" >&2
    { from_pypi python3 || { python3 -m venv "$tools/venv" && from_pypi "$tools/venv/bin/python"; } || from_the_system; } >&2 || {
        echo "Could not fetch cmake. Install it, and run this again." >&2
        exit 1
    }
fi
exec cargo "$@"
