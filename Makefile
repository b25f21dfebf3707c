# Everything else is plain `go build` and `go test`: see README.md.

GO        ?= go
DIST      ?= dist
VERSION   ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo unknown)
PLATFORMS ?= linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64

# SQLite adds the system's suffix to the name given to .load.
library_suffix = $(or $(suffix_$(shell $(GO) env GOOS)),so)
suffix_darwin  = dylib
suffix_windows = dll

archives = $(addprefix dist-,$(PLATFORMS))

.PHONY: help extension dist clean $(archives)

help:
	@echo 'make extension  build $(DIST)/lastseen.$(library_suffix) for any SQLite (needs a C compiler and sqlite3ext.h)'
	@echo 'make dist       build release archives in $(DIST) for $(PLATFORMS)'
	@echo 'make clean      remove what those two built'

# Go writes a C header beside the library, which is of no use to its users.
extension:
	CGO_ENABLED=1 $(GO) build -tags sqlite_extension -buildmode=c-shared -buildvcs=false -ldflags '-s -w' \
		-o '$(DIST)/lastseen.$(library_suffix)' ./engines/loadable
	@rm -f '$(DIST)/lastseen.h'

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
