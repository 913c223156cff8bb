#!/usr/bin/env bash
# Builds, checks and times the Python package. Its tools go into target/python.
#
#   make.sh wheel   leaves the wheel and the source distribution in target/dist
#   make.sh check   does that, installs the package by each route, and runs the tests and linters
#   make.sh bench   builds the wheel, and times it beside its peers; takes --seconds and --only
#
# The last two need RLEKIT_DATA.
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
    PATH=$tools:$PATH maturin build --release ${portable[@]+"${portable[@]}"} --out "$dist"
    PATH=$tools:$PATH maturin sdist --out "$dist"
    wheel=$(echo "$dist"/rlekit-*.whl)
    sdist=$dist/$(basename "$wheel" | cut -d- -f1,2).tar.gz
}

install_with_hosts() {
    install -r requirements/test.txt "${wheel}[numcodecs,zarr,dask,pillow,pydicom]"
    install --force-reinstall --no-deps "$wheel"
}

# Installs $1 in a new environment outside the checkout, and tries it there. $2 is pip's PATH, if given.
# The environment always has the same place, so that cargo need not build PyO3 again.
route() (
    cd "$outside"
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
    step "$tools/pytest" -q -p no:cacheprovider
    step "$tools/ruff" check .
    step "$tools/ruff" format --check .
    step "$tools/mypy" --cache-dir "$root/target/python/mypy"
    step cargo fmt --check
    PYO3_PYTHON=$tools/python step cargo clippy -- -D warnings
}

case ${1:-} in
    wheel) wheel ;;
    check) step wheel; check; echo "== python: all passed in $SECONDS s" ;;
    bench) wheel; install_with_hosts; "$tools/python" benches/compare.py "${@:2}" ;;
    *) echo "usage: $0 wheel|check|bench" >&2; exit 2 ;;
esac
