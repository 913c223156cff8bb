/* Copies a page's tags. libtiff has no call for that, and each tag has its own argument types. */
#ifndef TAGS_H
#define TAGS_H

#include "support.h"

/* The arguments that TIFFGetField and TIFFSetField take for a tag. */
enum form {
    BYTE, SHORT, TWO_SHORTS, LONG, LONG8, FLOAT, DOUBLE, POINTER, COUNTED, COUNTED_32, CURVES
};

/* The tags that libtiff does not list with TIFFGetTagListEntry. Some depend on earlier ones. */
static const struct {
    uint32_t tag;
    enum form form;
} core_tags[] = {
    {TIFFTAG_SUBFILETYPE, LONG},         {TIFFTAG_IMAGEWIDTH, LONG},
    {TIFFTAG_IMAGELENGTH, LONG},         {TIFFTAG_ROWSPERSTRIP, LONG},
    {TIFFTAG_BITSPERSAMPLE, SHORT},      {TIFFTAG_SAMPLESPERPIXEL, SHORT},
    {TIFFTAG_SAMPLEFORMAT, SHORT},       {TIFFTAG_EXTRASAMPLES, COUNTED},
    {TIFFTAG_PLANARCONFIG, SHORT},       {TIFFTAG_PHOTOMETRIC, SHORT},
    {TIFFTAG_FILLORDER, SHORT},          {TIFFTAG_ORIENTATION, SHORT},
    {TIFFTAG_THRESHHOLDING, SHORT},      {TIFFTAG_HALFTONEHINTS, TWO_SHORTS},
    {TIFFTAG_MINSAMPLEVALUE, SHORT},     {TIFFTAG_MAXSAMPLEVALUE, SHORT},
    {TIFFTAG_SMINSAMPLEVALUE, DOUBLE},   {TIFFTAG_SMAXSAMPLEVALUE, DOUBLE},
    {TIFFTAG_XRESOLUTION, FLOAT},        {TIFFTAG_YRESOLUTION, FLOAT},
    {TIFFTAG_XPOSITION, FLOAT},          {TIFFTAG_YPOSITION, FLOAT},
    {TIFFTAG_RESOLUTIONUNIT, SHORT},     {TIFFTAG_PAGENUMBER, TWO_SHORTS},
    {TIFFTAG_COLORMAP, CURVES},          {TIFFTAG_TRANSFERFUNCTION, CURVES},
    {TIFFTAG_YCBCRPOSITIONING, SHORT},   {TIFFTAG_YCBCRSUBSAMPLING, TWO_SHORTS},
    {TIFFTAG_REFERENCEBLACKWHITE, POINTER}, {TIFFTAG_NUMBEROFINKS, SHORT},
    {TIFFTAG_BADFAXLINES, LONG},         {TIFFTAG_CONSECUTIVEBADFAXLINES, LONG},
    {TIFFTAG_CLEANFAXDATA, SHORT},       {TIFFTAG_TILEWIDTH, LONG},
    {TIFFTAG_TILELENGTH, LONG},
};

/* A tag's value or its default; 0 if it has neither. */
static uint16_t short_tag(TIFF *tiff, uint32_t tag)
{
    uint16_t value = 0;
    TIFFGetFieldDefaulted(tiff, tag, &value);
    return value;
}

static uint32_t long_tag(TIFF *tiff, uint32_t tag)
{
    uint32_t value = 0;
    TIFFGetFieldDefaulted(tiff, tag, &value);
    return value;
}

/* Gives 0 if `in` has the tag and `out` refuses it. */
static int copy_tag(TIFF *in, TIFF *out, uint32_t tag, enum form form)
{
    uint8_t u8;
    uint16_t u16[2];
    uint32_t u32;
    uint64_t u64;
    float f32;
    double f64;
    void *p[3] = {NULL, NULL, NULL};

    switch (form) {
    case BYTE: return !TIFFGetField(in, tag, &u8) || TIFFSetField(out, tag, u8);
    case SHORT: return !TIFFGetField(in, tag, u16) || TIFFSetField(out, tag, u16[0]);
    case LONG: return !TIFFGetField(in, tag, &u32) || TIFFSetField(out, tag, u32);
    case LONG8: return !TIFFGetField(in, tag, &u64) || TIFFSetField(out, tag, u64);
    case FLOAT: return !TIFFGetField(in, tag, &f32) || TIFFSetField(out, tag, f32);
    case DOUBLE: return !TIFFGetField(in, tag, &f64) || TIFFSetField(out, tag, f64);
    case POINTER: return !TIFFGetField(in, tag, p) || TIFFSetField(out, tag, p[0]);
    case COUNTED: return !TIFFGetField(in, tag, u16, p) || TIFFSetField(out, tag, u16[0], p[0]);
    case COUNTED_32: return !TIFFGetField(in, tag, &u32, p) || TIFFSetField(out, tag, u32, p[0]);
    case TWO_SHORTS:
        return !TIFFGetField(in, tag, u16, u16 + 1) || TIFFSetField(out, tag, u16[0], u16[1]);
    case CURVES:
        return !TIFFGetField(in, tag, p, p + 1, p + 2) || TIFFSetField(out, tag, p[0], p[1], p[2]);
    }
    return 0;
}

static enum form form_of(const TIFFField *field)
{
    TIFFDataType type = TIFFFieldDataType(field);
    int size = TIFFFieldSetGetSize(field);

    if (TIFFFieldPassCount(field))
        return TIFFFieldReadCount(field) == TIFF_VARIABLE2 ? COUNTED_32 : COUNTED;
    if (TIFFFieldTag(field) == TIFFTAG_DOTRANGE)
        return TWO_SHORTS;
    if (type == TIFF_ASCII || TIFFFieldReadCount(field) != 1)
        return POINTER;
    if (type == TIFF_RATIONAL || type == TIFF_SRATIONAL || type == TIFF_FLOAT ||
        type == TIFF_DOUBLE)
        return size == 8 ? DOUBLE : FLOAT;
    return size == 8 ? LONG8 : size == 4 ? LONG : size == 2 ? SHORT : BYTE;
}

/* A tag that points at a directory, as Exif's does, would dangle in the new file. */
static int copy_listed_tag(TIFF *in, TIFF *out, uint32_t tag)
{
    const TIFFField *field = TIFFFieldWithTag(in, tag);
    TIFFDataType type = TIFFFieldDataType(field);
    TIFFFieldInfo unknown =
        {tag, TIFF_VARIABLE2, TIFF_VARIABLE2, type, FIELD_CUSTOM, 1, 1, "unknown"};
    const TIFFField *known = TIFFFindField(out, tag, TIFF_ANY);

    if (type == TIFF_IFD || type == TIFF_IFD8 || tag == TIFFTAG_EXIFIFD || tag == TIFFTAG_GPSIFD)
        return 0;
    if (TIFFFieldIsAnonymous(field) ? known || TIFFMergeFieldInfo(out, &unknown, 1) != 0 : !known)
        return 0;
    return copy_tag(in, out, tag, form_of(field));
}

static int copy_ink_names(TIFF *in, TIFF *out)
{
    const char *names;
    size_t len = 0;
    uint16_t inks = 0;

    if (!TIFFGetField(in, TIFFTAG_INKNAMES, &names) ||
        !TIFFGetField(in, TIFFTAG_NUMBEROFINKS, &inks))
        return 1;
    while (inks-- > 0)
        len += strlen(names + len) + 1;
    return TIFFSetField(out, TIFFTAG_INKNAMES, (int)len, names);
}

/* libtiff turns a JPEG's YCbCr into RGB on request; gives whether it will. */
static int request_rgb(TIFF *in)
{
    return short_tag(in, TIFFTAG_COMPRESSION) == COMPRESSION_JPEG &&
           short_tag(in, TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_YCBCR &&
           short_tag(in, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_CONTIG &&
           TIFFSetField(in, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
}

static void note(uint32_t tag, int is_copied)
{
    if (!is_copied)
        warn("tag %u is not copied", tag);
}

/* The Compression of `out` is already set, since some tags exist only with a fax codec. */
static void copy_tags(TIFF *in, TIFF *out)
{
    uint16_t count;
    void *offsets;
    size_t i;

    for (i = 0; i < sizeof core_tags / sizeof *core_tags; i++) {
        uint32_t tag = core_tags[i].tag;
        const TIFFField *field = TIFFFindField(in, tag, TIFF_ANY);
        if (field && !TIFFFieldIsAnonymous(field) && TIFFFindField(out, tag, TIFF_ANY))
            note(tag, copy_tag(in, out, tag, core_tags[i].form));
    }
    for (i = 0; i < (size_t)TIFFGetTagListCount(in); i++) {
        uint32_t tag = TIFFGetTagListEntry(in, (int)i);
        note(tag, copy_listed_tag(in, out, tag));
    }
    note(TIFFTAG_INKNAMES, copy_ink_names(in, out));
    note(TIFFTAG_SUBIFD, !TIFFGetField(in, TIFFTAG_SUBIFD, &count, &offsets));

    if (request_rgb(in)) {
        TIFFSetField(out, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_RGB);
        TIFFUnsetField(out, TIFFTAG_YCBCRSUBSAMPLING);
        TIFFUnsetField(out, TIFFTAG_REFERENCEBLACKWHITE);
    }
}

#endif
