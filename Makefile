# Everything else is plain `go build` and `go test`: see README.md.

GO        ?= go
DIST      ?= dist
SYMBOLS   ?= -s -w
VERSION   ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo unknown)
PLATFORMS ?= linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64

# SQLite adds the system's suffix to the name given to .load.
library_suffix = $(or $(suffix_$(shell $(GO) env GOOS)),so)
suffix_darwin  = dylib
suffix_windows = dll

archives = $(addprefix dist-,$(PLATFORMS))

.PHONY: help extension postgres-extension install-postgres-extension dist clean $(archives)

help:
	@echo 'make extension  build $(DIST)/lastseen.$(library_suffix) for any SQLite (needs a C compiler and sqlite3ext.h)'
	@echo 'make dist       build release archives in $(DIST) for $(PLATFORMS)'
	@echo 'make clean      remove what those two built'

# build_library takes a build tag, a file and a package. Without preemption by
# signal, Go leaves SIGURG to the host; for the stacks, see engines/loadable/signals.c.
# The header that Go writes is of no use.
define build_library
CGO_ENABLED=1 $(GO) build -tags $(1) -buildmode=c-shared -buildvcs=false -trimpath \
	-ldflags '$(SYMBOLS) -X runtime.godebugDefault=asyncpreemptoff=1,gcshrinkstackoff=1' -o '$(2)' $(3)
@rm -f '$(basename $(2)).h'
endef

# With glibc, the library asks for no more than 2.28 has, wherever it is built.
# The checksum tells Go's build cache when the header has changed.
glibc_header = $(CURDIR)/engines/loadable/glibc.h
ifneq ($(findstring glibc,$(shell getconf GNU_LIBC_VERSION 2>/dev/null)),)
extension: export CGO_CFLAGS += -O2 -include '$(glibc_header)' -DLASTSEEN_HEADER=$(word 1,$(shell cksum '$(glibc_header)'))
extension: export CGO_LDFLAGS += -Wl,--no-as-needed -l:libpthread.so.0
endif

extension:
	$(call build_library,sqlite_extension,$(DIST)/lastseen.$(library_suffix),./engines/loadable)

# The Postgres extension: a shim in C, the Go library that it loads, and the SQL.
PG_CONFIG ?= pg_config
postgres = $(DIST)/postgres

postgres-extension:
	@test -f "$$($(PG_CONFIG) --includedir-server)/postgres.h" || { echo 'This needs the headers of the Postgres server:' \
		'install postgresql-server-dev-VERSION, or name its pg_config in PG_CONFIG.' >&2; exit 1; }
	mkdir -p '$(postgres)'
	$(CC) -O2 -Wall -Wextra -Wno-unused-parameter -fPIC -fwrapv -fno-strict-aliasing -shared -pthread $(CFLAGS) \
		$$($(PG_CONFIG) --cppflags) -isystem "$$($(PG_CONFIG) --includedir-server)" \
		-o '$(postgres)/lastseen.so' engines/pgextension/shim/*.c -ldl
	$(call build_library,postgres_extension,$(postgres)/lastseen_go.so,./engines/pgextension)
	$(GO) run ./engines/pgextension/script >'$(postgres)/lastseen--1.0.sql'
	cp engines/pgextension/lastseen.control '$(postgres)/'

# This builds nothing, so that it runs under sudo with no Go on the PATH.
install-postgres-extension:
	install -d "$(DESTDIR)$$($(PG_CONFIG) --pkglibdir)" "$(DESTDIR)$$($(PG_CONFIG) --sharedir)/extension"
	install -m 755 '$(postgres)'/*.so "$(DESTDIR)$$($(PG_CONFIG) --pkglibdir)"
	install -m 644 '$(postgres)'/*.sql '$(postgres)'/*.control "$(DESTDIR)$$($(PG_CONFIG) --sharedir)/extension"

dist: $(archives)

$(archives): name = lastseen-$(VERSION)-$*
$(archives): os = $(word 1,$(subst -, ,$*))
$(archives): dist-%:
	rm -rf '$(DIST)/$(name)' '$(DIST)/$(name).zip'
	mkdir -p '$(DIST)/$(name)/sketchcodec'
	CGO_ENABLED=0 GOOS=$(os) GOARCH=$(word 2,$(subst -, ,$*)) $(GO) build -tags gms_pure_go -trimpath \
		-ldflags '-s -w -X main.version=$(VERSION)' -o '$(DIST)/$(name)/' ./cmd/lastseen ./cmd/lastseen-server
	cp -R README.md LICENSE docs '$(DIST)/$(name)/'
	cp sketchcodec/FORMAT.md '$(DIST)/$(name)/sketchcodec/'
	rm -f '$(DIST)/$(name)'/docs/*.go
	cd '$(DIST)' && $(if $(filter windows,$(os)),zip -qr '$(name).zip',tar -czf '$(name).tar.gz') '$(name)'
	rm -rf '$(DIST)/$(name)'

clean:
	rm -rf '$(DIST)'/lastseen.* '$(DIST)'/lastseen-*
