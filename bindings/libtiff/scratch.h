/* A scratch file: a TIFF with one small page, whose output is discarded. The checks run on it. */
#ifndef SCRATCH_H
#define SCRATCH_H

#include "libtiff.h"

enum { SCRATCH_WIDTH = 200, SCRATCH_ROW_LEN = SCRATCH_WIDTH / 8, SCRATCH_HEIGHT = 16 };
enum { SCRATCH_BUFFER_LEN = 2048 };

struct scratch {
    TIFF *tif;
    /* Where libtiff collects the coded bytes. */
    uint8_t buffer[SCRATCH_BUFFER_LEN];
};

/* The file's I/O callbacks. Their handle is the `struct scratch`. */
tmsize_t scratch_read(thandle_t, void *, tmsize_t);
tmsize_t scratch_write(thandle_t, void *, tmsize_t);
toff_t scratch_seek(thandle_t, toff_t, int);
int scratch_ignore_close(thandle_t);
toff_t scratch_size(thandle_t);

/* Opens the file for writing. `options` are libtiff's TIFFOpenOptions, or NULL. */
bool open_scratch(struct scratch *scratch, uint16_t compression, void *options);
void close_scratch(struct scratch *scratch);

#endif
