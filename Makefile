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
TESTING := --features capi,header,internals$(if $(filter-out 0,$(SMALL)),$(comma)small)

.PHONY: all lib tiff dist demo test interop large bench reproduce header install uninstall clean \
        abi-check abi-update no-panic promises install-check dist-check npm npm-check npm-bench \
        wheel valgrind cross fuzz small-check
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
	$(CARGO) build --release --bin rlekit
	mkdir -p $(DIST)
	$(CARGO_TARGET_DIR)/release/rlekit manuals $(DIST)/share
	install -m 755 $(CARGO_TARGET_DIR)/release/rlekit $@

dist dist-check: TARGET ?= $(shell rustc --print host-tuple)
dist-check: dist
dist dist-check:
	bash packaging/toolchain.sh $(TARGET) bash packaging/$@.sh $(TARGET)

npm:
	bash packaging/toolchain.sh wasm32-unknown-unknown sh packaging/npm.sh

npm-check npm-bench: npm lib
	RLEKIT_DIST="$(abspath $(DIST))" RLEKIT_DATA="$(abspath $(RLEKIT_DATA))" npm --prefix bindings/js run $(@:npm-%=%)

wheel:
	bindings/python/make.sh wheel

demo: lib
	$(CC) -std=c99 -Wall -Wextra -Werror $(CFLAGS) -Iinclude examples/demo.c $(DIST)/librlekit.a -o $(DIST)/demo
	@$(DIST)/demo $${FILE:+"$$FILE"}

test: lib
	$(CARGO) test $(TESTING)

# A second version of libtiff to test with.
$(CARGO_TARGET_DIR)/libtiff-4.7/bin/tiffcp:
	micromamba create --quiet --yes --prefix "$(abspath $(CARGO_TARGET_DIR))/libtiff-4.7" --channel conda-forge libtiff=4.7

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
	RLEKIT_HEADER_OUT="$(CURDIR)/include/rlekit.h" $(CARGO) check --lib --no-default-features --features header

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

promises: lib
	CC="$(CC)" bash packaging/promises.sh $(DIST)

small-check:
	SMALL=1 sh packaging/library.sh $(CARGO_TARGET_DIR)/small
	set -e; for test in c-tests/*.c; do echo "small $$test"; \
	    $(CC) -std=c99 -Wall -Wextra -Werror -O1 -pthread -Iinclude $$test $(CARGO_TARGET_DIR)/small/librlekit.a -o $(CARGO_TARGET_DIR)/small/c-test; \
	    $(CARGO_TARGET_DIR)/small/c-test >/dev/null; done
	$(CARGO) test $(TESTING),small --test codecs
	$(MAKE) dist-check TARGET=thumbv7em-none-eabihf

install-check:
	bash packaging/install-check.sh

# stack.c reads a stack that its thread has left, which valgrind rightly reports.
valgrind: lib
	set -e; for test in $(filter-out c-tests/stack.c,$(wildcard c-tests/*.c)); do echo "valgrind $$test"; \
	    $(CC) -std=c99 -Wall -Wextra -Werror -g -O1 -pthread -Iinclude $$test $(DIST)/librlekit.a -o $(CARGO_TARGET_DIR)/c-test; \
	    valgrind --quiet --error-exitcode=1 --leak-check=full $(CARGO_TARGET_DIR)/c-test; done

cross:
	bash packaging/cross.sh $(ARGS)

fuzz:
	bash fuzz/run.sh $(ARGS)
