#include <rlekit_tiff.h>

int main(void) { return rlekit_tiff_register() != RLEKIT_OK || !TIFFIsCODECConfigured(COMPRESSION_CCITTFAX4); }
