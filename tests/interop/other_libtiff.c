/* Preloaded before the codec, this makes libtiff look like one that the codec must refuse. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <string.h>
#include <tiffio.h>

#define NEXT(function, pointer) (memcpy(&(pointer), &(void *){dlsym(RTLD_NEXT, #function)}, sizeof(pointer)))

#if defined(VERSION)
const char *TIFFGetVersion(void) { return "LIBTIFF, Version 5.0.0"; }
#elif defined(LAYOUT)
/* As if the struct had gained a member. */
TIFFTagMethods *TIFFAccessTagMethods(TIFF *tif)
{
    TIFFTagMethods *(*next)(TIFF *);
    NEXT(TIFFAccessTagMethods, next);
    return (TIFFTagMethods *)((void **)next(tif) + 1);
}
#elif defined(CODING)
/* As if libtiff coded T.4 in 1D where the tags say 2D. */
int TIFFGetField(TIFF *tif, uint32_t tag, ...)
{
    va_list arguments;
    int is_set = 1;

    va_start(arguments, tag);
    if (tag == TIFFTAG_GROUP3OPTIONS)
        *va_arg(arguments, uint32_t *) = GROUP3OPT_2DENCODING;
    else
        is_set = TIFFVGetField(tif, tag, arguments);
    va_end(arguments);
    return is_set;
}
#endif
