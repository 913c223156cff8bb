CARGO ?= cargo
CARGO_TARGET_DIR ?= target
DIST := $(CARGO_TARGET_DIR)/dist
SONAME := librlekit.so.1

.PHONY: all lib tool header test interop bench reproduce

all: lib tool

lib:
	$(CARGO) rustc --lib --profile dist --no-default-features --features standalone \
	    --crate-type cdylib,staticlib -- -C link-arg=-Wl,-soname,$(SONAME)
	ln -sf librlekit.so $(DIST)/$(SONAME)

tool:
	$(CARGO) build --profile dist --bin rlekit

header:
	RLEKIT_HEADER_OUT=$(CURDIR)/include/rlekit.h $(CARGO) check --lib --no-default-features --features header

test:
	$(CARGO) test

interop:
	$(CARGO) test --test interop

bench:
	$(CARGO) bench -- $(ARGS)

reproduce:
	$(CARGO) bench --bench reproduce
