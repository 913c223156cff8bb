#!/usr/bin/env bash
# Builds, checks and times the Python package. Its tools go into target/python.
#
#   make.sh wheel     leaves the wheel and the source distribution in target/dist
#   make.sh install   does that, and installs the wheel and the libraries it works with in target/python/venv
#   make.sh check     does both, installs the package by each route, and runs the tests and linters;
#                     further arguments go to pytest
#   make.sh bench     builds the wheel, and times it beside its peers; takes --seconds and --only
#
# The benchmark and some of the tests need RLEKIT_DATA.
set -euo pipefail
package=$(cd "$(dirname "$0")" && pwd)
root=$(cd "$package/../.." && pwd)
tools=$root/target/python/venv/bin
dist=$root/target/dist
export CARGO_TARGET_DIR=$root/target/python/cargo PIP_DISABLE_PIP_VERSION_CHECK=1
export PYTHONPYCACHEPREFIX=$root/target/python/pycache
if [[ -n ${RLEKIT_DATA:-} ]]; then RLEKIT_DATA=$(cd "$RLEKIT_DATA" && pwd); fi
cd "$package"

step() {
    echo "== python: $* (at $SECONDS s)"
    "$@"
}

install() { "$tools/pip" install --quiet --no-compile "$@"; }

wheel() {
    [[ -x $tools/pip ]] || "${PYTHON:-python3}" -m venv "$tools/.."
    install -r requirements/build.txt
    rm -f "$dist"/rlekit-*.whl
    # Zig links against the symbols of glibc 2.17, whatever this machine has.
    local portable=()
    [[ $(uname) != Linux ]] || portable=(--zig --compatibility manylinux2014)
    PATH=$tools:$PATH maturin build --locked --release ${portable[@]+"${portable[@]}"} --out "$dist"
    PATH=$tools:$PATH maturin sdist --out "$dist"
    wheel=$(echo "$dist"/rlekit-*.whl)
    sdist=$dist/$(basename "$wheel" | cut -d- -f1,2).tar.gz
}

install_with_hosts() {
    install -r requirements/test.txt "${wheel}[numcodecs,zarr,dask,pillow,pydicom]"
    install --force-reinstall --no-deps "$wheel"
    # The Makefile compares this file's time with that of the sources.
    touch "$root/target/python/venv/installed"
}

# Installs $1 in a new environment outside the checkout, and tries it there. $2 is pip's PATH, if given.
# The environment always has the same place, so that cargo need not build PyO3 again.
route() (
    cd "$outside"
    # A route tests the packaging. The wheel has the optimised codecs, so they are not optimised again here.
    export MATURIN_PEP517_ARGS="--locked --config profile.release.package.rlekit.opt-level=0"
    "$tools/python" -m venv --clear --without-pip env
    PATH=${2:-$PATH} "$tools/pip" --python env/bin/python install --quiet --no-compile "$1"
    env/bin/python -I "$package/tests/installed.py"
)

check() {
    outside=$(mktemp -d)
    trap 'rm -rf "$outside"' EXIT
    mkdir "$outside/no-rust"
    step route "$wheel" "$outside/no-rust"
    step route "$sdist"
    step route "git+file://$root@$(git rev-parse HEAD)#subdirectory=bindings/python"

    step install_with_hosts
    step "$tools/pytest" -q -p no:cacheprovider "$@"
    step "$tools/ruff" check .
    step "$tools/ruff" format --check .
    step "$tools/mypy" --cache-dir "$root/target/python/mypy"
    step cargo fmt --check
    PYO3_PYTHON=$tools/python step cargo clippy --locked -- -D warnings
}

case ${1:-} in
    wheel) wheel ;;
    install) wheel; install_with_hosts ;;
    check) step wheel; check "${@:2}"; echo "== python: all passed in $SECONDS s" ;;
    bench) wheel; install_with_hosts; "$tools/python" benches/compare.py "${@:2}" ;;
    *) echo "usage: $0 wheel|install|check|bench" >&2; exit 2 ;;
esac
