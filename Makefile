CARGO ?= cargo
CARGO_TARGET_DIR ?= target
CFLAGS ?= -O2
export CARGO_TARGET_DIR

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
INCLUDEDIR ?= $(PREFIX)/include
LIBDIR ?= $(PREFIX)/lib
DATADIR ?= $(PREFIX)/share
# A relative LIBDIR, such as lib64, lies under PREFIX.
libdir := $(if $(filter /%,$(LIBDIR)),$(LIBDIR),$(PREFIX)/$(LIBDIR))

VERSION := $(shell awk -F '"' '/^version/ { print $$2; exit }' Cargo.toml)
export VERSION
SONAME := librlekit.so.$(firstword $(subst ., ,$(VERSION)))
DIST := $(CARGO_TARGET_DIR)/dist
# With these up to date, `sudo make install` needs no Rust.
SOURCES := Makefile Cargo.toml Cargo.lock build.rs packaging/library.sh $(shell find src -name '*.rs')
# Another value of SMALL gives another library.
KIND := $(CARGO_TARGET_DIR)/dist/.small$(filter-out 0,$(SMALL))
comma := ,
# A packaged archive loses the dev-dependency that turns these on.
TESTING := --locked --features capi,header,internals$(if $(filter-out 0,$(SMALL)),$(comma)small)
# Installs a package for the goal FOLDER/bin/PROGRAM.
FROM_CONDA_FORGE = micromamba create --quiet --yes --prefix "$(abspath $(@D)/..)" \
    --override-channels --channel conda-forge

.PHONY: all lib tiff dist demo test interop large bench reproduce header install uninstall clean \
        abi-check abi-update no-panic promises install-check dist-check npm npm-check npm-bench \
        wheel valgrind cross fuzz small-check check promises-native promises-python promises-js neon-check \
        workflow-check
.DELETE_ON_ERROR:

all: lib $(DIST)/rlekit $(shell CC="$(CC)" sh packaging/tiff.sh --possible && echo tiff)

lib: $(DIST)/librlekit.a

$(DIST)/librlekit.a: $(filter-out src/bin/%,$(SOURCES)) $(KIND)
	sh packaging/library.sh $(DIST)

$(KIND):
	mkdir -p $(DIST) && rm -f $(DIST)/.small* && touch $@

tiff: $(DIST)/librlekit-tiff.so

$(DIST)/librlekit-tiff.so: $(DIST)/librlekit.a packaging/tiff.sh $(wildcard bindings/libtiff/*.[ch] include/*.h)
	CC="$(CC)" CFLAGS="$(CFLAGS)" sh packaging/tiff.sh $(DIST)

$(DIST)/rlekit: $(SOURCES)
	$(CARGO) rustc --locked --release --bin rlekit -- $${LDFLAGS:+-C "link-args=$$LDFLAGS"}
	mkdir -p $(DIST)
	$(CARGO_TARGET_DIR)/release/rlekit manuals $(DIST)/share
	install -m 755 $(CARGO_TARGET_DIR)/release/rlekit $@

# FETCH=1 lets toolchain.sh download a compiler that is missing. `make dist` has to be asked.
npm dist-check neon-check: export FETCH ?= 1

dist dist-check: TARGET ?= $(shell rustc --print host-tuple)
dist-check: dist
dist dist-check:
	bash packaging/toolchain.sh $(TARGET) bash packaging/$@.sh $(TARGET)

npm:
	bash packaging/toolchain.sh wasm32-unknown-unknown sh packaging/npm.sh

IN_JS = cd bindings/js && export RLEKIT_DIST="$(abspath $(DIST))" RLEKIT_DATA="$(abspath $(RLEKIT_DATA))"

# ARGS names the test files to run, from bindings/js, in place of all of them.
npm-check: npm lib
	$(IN_JS) && $(if $(ARGS),npm run lint && node --test --test-reporter spec $(ARGS),npm run check)

npm-bench: npm lib
	$(IN_JS) && npm run bench

wheel:
	bindings/python/make.sh wheel

demo: lib
	$(CC) -std=c99 -Wall -Wextra -Werror $(CFLAGS) -Iinclude examples/demo.c $(DIST)/librlekit.a $(LDFLAGS) -o $(DIST)/demo
	@$(DIST)/demo $${FILE:+"$$FILE"}

test: lib
	$(CARGO) test $(TESTING)

check:
	@.ci/run --without-data

# A second version of libtiff to test with.
$(CARGO_TARGET_DIR)/libtiff-4.7/bin/tiffcp:
	$(FROM_CONDA_FORGE) libtiff=4.7

$(CARGO_TARGET_DIR)/actionlint/bin/actionlint:
	$(FROM_CONDA_FORGE) actionlint=1.7

workflow-check: $(CARGO_TARGET_DIR)/actionlint/bin/actionlint
	$< .github/workflows/*.yml

interop: tiff $(CARGO_TARGET_DIR)/libtiff-4.7/bin/tiffcp
	$(CARGO) test $(TESTING) --test interop

large:
	$(CARGO) test $(TESTING) --release --test large

# On pictures of your own, only the races that need no other data.
bench:
	$(CARGO) bench $(TESTING) $(if $(findstring --pictures=,$(ARGS)),--bench own --bench raster) -- $(ARGS)

reproduce:
	$(CARGO) bench $(TESTING) --bench reproduce

header:
	RLEKIT_HEADER_OUT="$(CURDIR)/include/rlekit.h" $(CARGO) check --locked --lib --no-default-features --features header

INSTALL_SCRIPT = DESTDIR="$(DESTDIR)" PREFIX="$(PREFIX)" BINDIR="$(BINDIR)" INCLUDEDIR="$(INCLUDEDIR)" \
    LIBDIR="$(libdir)" DATADIR="$(DATADIR)" DIST="$(DIST)" sh packaging/install.sh

install: all
	@$(INSTALL_SCRIPT) install

uninstall:
	@$(INSTALL_SCRIPT) uninstall

clean:
	$(CARGO) clean

abi-check abi-update: lib
	CC="$(CC)" bash packaging/abi.sh $(@:abi-%=%) $(DIST) $(SONAME)

no-panic: lib
	CC="$(CC)" bash packaging/no-panic.sh $(DIST)/librlekit.a

promises: promises-native promises-python promises-js

promises-native: lib
promises-python: target/python/venv/installed
promises-js: $(DIST)/rlekit-$(VERSION).tgz
promises-native promises-python promises-js:
	CC="$(CC)" bash packaging/promises.sh $(@:promises-%=%) $(DIST)

# The promises use the packages that the other checks have built, unless a source has changed since.
target/python/venv/installed: $(SOURCES) $(shell find bindings/python -type f ! -path '*/target/*' ! -path '*/.*' \
    ! -name '*.pyc' ! -name '*.so' ! -path '*/tests/*' 2>/dev/null)
	bindings/python/make.sh install

$(DIST)/rlekit-$(VERSION).tgz: $(SOURCES) packaging/npm.sh include/rlekit.h \
    $(wildcard $(addprefix bindings/js/,*.json scripts/*.js src/*.ts src/entries/*.ts))
	$(MAKE) npm

# Compiles the NEON kernels on any machine. This target has NEON, and needs neither std nor a linker.
neon-check:
	CC="$(CC)" bash packaging/toolchain.sh aarch64-unknown-none cargo rustc --locked --lib --no-default-features \
	    --features capi --target aarch64-unknown-none -- -C opt-level=0 -C debuginfo=0 -D warnings

small-check:
	SMALL=1 sh packaging/library.sh $(CARGO_TARGET_DIR)/small
	set -e; for test in c-tests/*.c; do echo "small $$test"; \
	    $(CC) -std=c99 -Wall -Wextra -Werror -O1 -pthread -Iinclude $$test $(CARGO_TARGET_DIR)/small/librlekit.a \
	        -o $(CARGO_TARGET_DIR)/small/c-test; \
	    $(CARGO_TARGET_DIR)/small/c-test >/dev/null; done
	$(CARGO) test $(TESTING),small --test codecs
	$(MAKE) dist-check TARGET=thumbv7em-none-eabihf

install-check:
	bash packaging/install-check.sh

# stack.c reads a stack that its thread has left, which valgrind rightly reports.
valgrind: lib
	set -e; for test in $(filter-out c-tests/stack.c,$(wildcard c-tests/*.c)); do echo "valgrind $$test"; \
	    $(CC) -std=c99 -Wall -Wextra -Werror -g -O1 -pthread -Iinclude $$test $(DIST)/librlekit.a \
	        -o $(CARGO_TARGET_DIR)/c-test; \
	    valgrind --quiet --error-exitcode=1 --leak-check=full $(CARGO_TARGET_DIR)/c-test; done

cross:
	bash packaging/cross.sh $(ARGS)

fuzz:
	bash fuzz/run.sh $(ARGS)
