/* With this folder first on the include path, libtiff's calls go to rlekit_tiff.h. See docs/tiff.md. */
#pragma GCC system_header
#include_next <tiffio.h>
#define RLEKIT_TIFF_REPLACE 1
#include "../rlekit_tiff.h"
