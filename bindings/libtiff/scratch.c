#include "scratch.h"
#include <fcntl.h>

tmsize_t scratch_read(thandle_t file, void *bytes, tmsize_t len) { return (void)file, (void)bytes, (void)len, 0; }
tmsize_t scratch_write(thandle_t file, void *bytes, tmsize_t len) { return (void)file, (void)bytes, len; }
toff_t scratch_seek(thandle_t file, toff_t offset, int whence) { return (void)file, (void)whence, offset; }
int scratch_ignore_close(thandle_t file) { return (void)file, 0; }
toff_t scratch_size(thandle_t file) { return (void)file, 0; }

#define CALLS scratch_read, scratch_write, scratch_seek, scratch_ignore_close, scratch_size, NULL, NULL

bool open_scratch(struct scratch *scratch, uint16_t compression, void *options)
{
    TIFF *tif = options ? libtiff.ClientOpenExt("rlekit's check", "w", scratch, CALLS, options)
                        : libtiff.ClientOpen("rlekit's check", "w", scratch, CALLS);

    scratch->tif = tif;
    return tif && libtiff.SetField(tif, TIFFTAG_IMAGEWIDTH, SCRATCH_WIDTH) &&
           libtiff.SetField(tif, TIFFTAG_IMAGELENGTH, SCRATCH_HEIGHT) &&
           libtiff.SetField(tif, TIFFTAG_ROWSPERSTRIP, SCRATCH_HEIGHT) &&
           libtiff.SetField(tif, TIFFTAG_BITSPERSAMPLE, 1) &&
           libtiff.SetField(tif, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) &&
           libtiff.SetField(tif, TIFFTAG_COMPRESSION, compression) &&
           libtiff.WriteBufferSetup(tif, scratch->buffer, sizeof scratch->buffer);
}

void close_scratch(struct scratch *scratch)
{
    if (!scratch->tif)
        return;
    /* A file that is open for reading is not flushed. */
    libtiff.SetMode(scratch->tif, O_RDONLY);
    libtiff.Cleanup(scratch->tif);
}
