/* The libtiff that the process has loaded. It is found with dlsym and never linked, so that this library can be
 * preloaded into any process without bringing a libtiff along. */
#ifndef LIBTIFF_H
#define LIBTIFF_H

#include <stdbool.h>
#include <tiffio.h>

/* The libtiff functions that we call, without their prefix TIFF. */
#define EACH_FUNCTION(X)                                                                        \
    X(AccessTagMethods) X(Cleanup) X(ClientOpen) X(CurrentStrip) X(FindCODEC) X(GetClientInfo)  \
    X(GetField) X(GetFieldDefaulted) X(GetMode) X(GetVersion) X(IsCODECConfigured) X(IsTiled)   \
    X(GetStrileByteCount) X(RegisterCODEC) X(ScanlineSize) X(SetClientInfo) X(SetField)         \
    X(SetMode) X(TileRowSize) X(UnRegisterCODEC) X(WriteBufferSetup) X(WriteScanline)

struct libtiff {
#define MEMBER(name) __typeof__(TIFF##name) *name;
    EACH_FUNCTION(MEMBER)
#undef MEMBER
    /* These are NULL before libtiff 4.5, whose headers also lack their types. */
    void *(*OpenOptionsAlloc)(void);
    void (*OpenOptionsFree)(void *options);
    void (*OpenOptionsSetMaxSingleMemAlloc)(void *options, tmsize_t limit);
    TIFF *(*ClientOpenExt)(const char *name, const char *mode, thandle_t, TIFFReadWriteProc,
                           TIFFReadWriteProc, TIFFSeekProc, TIFFCloseProc, TIFFSizeProc,
                           TIFFMapFileProc, TIFFUnmapFileProc, void *options);
    /* This is NULL before libtiff 4.7. */
    void (*OpenOptionsSetMaxCumulatedMemAlloc)(void *options, tmsize_t limit);
};

extern struct libtiff libtiff;

/* Fills `libtiff`. Returns NULL on success, or else an error message. */
const char *find_libtiff(void);

#endif
