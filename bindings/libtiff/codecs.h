/* Our codecs. Each stands in front of libtiff's own, which keeps the tags and all that is unusual. */
#ifndef CODECS_H
#define CODECS_H

#include "layout.h"

/* These note the functions of libtiff's own codec, from a file that has it. They are called once, before any `attach_`. */
void learn_fax(TIFF *tif);
void learn_packbits(TIFF *tif);

/* These put our hooks into a file for which libtiff has just started its own codec. */
void attach_fax(TIFF *tif);
void attach_packbits(TIFF *tif);

/* Codes a small page with our codec and with libtiff's, and gives whether they agree. */
bool agrees_with_libtiff(uint16_t compression, uint32_t t4_options, void (*attach)(TIFF *));

#endif
