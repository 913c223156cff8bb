/* rlekit's codecs for libtiff. Each wraps libtiff's own codec, which still handles the tags and all unusual cases. */
#ifndef CODECS_H
#define CODECS_H

#include "layout.h"

/* These record the functions of libtiff's own codec, from a file that uses it. Call them before any `attach_`. */
void learn_fax(TIFF *tif);
void learn_packbits(TIFF *tif);

/* These install our hooks in a file for which libtiff has just initialised its own codec. */
void attach_fax(TIFF *tif);
void attach_packbits(TIFF *tif);

/* Codes a small page with our codec and with libtiff's, and returns whether they agree. */
bool agrees_with_libtiff(uint16_t compression, uint32_t t4_options, void (*attach)(TIFF *));

#endif
