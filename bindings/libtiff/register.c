/* librlekit-tiff: rlekit as libtiff's codec for fax and PackBits. docs/tiff.md describes it. */
#include "codecs.h"
#include "scratch.h"
#include <errno.h>
#include <pthread.h>
#include <rlekit_tiff.h>
#include <stdlib.h>
#include <string.h>

static struct codec {
    uint16_t compression;
    void (*learn)(TIFF *);
    void (*attach)(TIFF *);
    TIFFInitMethod own_init;
    TIFFCodec *registered;
} codecs[] = {
    {COMPRESSION_CCITTRLE, learn_fax, attach_fax, NULL, NULL},
    {COMPRESSION_CCITTRLEW, learn_fax, attach_fax, NULL, NULL},
    {COMPRESSION_CCITTFAX3, learn_fax, attach_fax, NULL, NULL},
    {COMPRESSION_CCITTFAX4, learn_fax, attach_fax, NULL, NULL},
    {COMPRESSION_PACKBITS, learn_packbits, attach_packbits, NULL, NULL},
};
#define EACH_CODEC(codec) for (struct codec *codec = codecs; codec < codecs + sizeof codecs / sizeof *codecs; codec++)

static int init(TIFF *tif, int compression)
{
    EACH_CODEC(codec) {
        if (codec->compression == compression && codec->own_init(tif, compression)) {
            codec->attach(tif);
            return 1;
        }
    }
    return 0;
}

static bool passes_round_trip(const struct codec *codec)
{
    struct scratch file = {0};
    bool is_open = open_scratch(&file, codec->compression, NULL);

    if (is_open)
        codec->learn(file.tif);
    close_scratch(&file);
    return is_open && agrees_with_libtiff(codec->compression, 0, codec->attach) &&
           (codec->compression != COMPRESSION_CCITTFAX3 ||
            agrees_with_libtiff(codec->compression, GROUP3OPT_2DENCODING | GROUP3OPT_FILLBITS, codec->attach));
}

/* Registers all the codecs, or none if one fails. */
static bool register_codecs(void)
{
    bool are_all = true;

    EACH_CODEC(codec) {
        const TIFFCodec *own = libtiff.FindCODEC(codec->compression);

        codec->own_init = own->init;
        codec->registered = libtiff.RegisterCODEC(codec->compression, own->name, init);
        are_all = are_all && codec->registered;
    }
    EACH_CODEC(codec) {
        if (!are_all && codec->registered)
            libtiff.UnRegisterCODEC(codec->registered);
    }
    return are_all;
}

/* Returns NULL on success, or else the reason why libtiff keeps its own codec. */
static const char *try_to_register(void)
{
    const char *fault = find_libtiff();

    if (fault)
        return fault;
    EACH_CODEC(codec) {
        if (!libtiff.IsCODECConfigured(codec->compression))
            return "this libtiff was built without fax or PackBits";
    }
    if ((fault = check_layout()))
        return fault;
    EACH_CODEC(codec) {
        if (!passes_round_trip(codec))
            return "a round trip against libtiff's own codec failed";
    }
    return register_codecs() ? NULL : "there is no memory";
}

static void report(const char *fault)
{
    const char *debug = getenv("RLEKIT_TIFF_DEBUG");

    if (!debug || !*debug || strcmp(debug, "0") == 0)
        return;
    if (fault)
        fprintf(stderr, "rlekit-tiff: not registered: %s\n", fault);
    else
        fprintf(stderr, "rlekit-tiff: registered in %.*s\n", (int)strcspn(libtiff.GetVersion(), "\n"), libtiff.GetVersion());
}

__attribute__((visibility("default"))) rlekit_status rlekit_tiff_register(void)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static bool is_registered;
    rlekit_status status;

    pthread_mutex_lock(&lock);
    if (!is_registered) {
        const char *fault = try_to_register();

        report(fault);
        is_registered = !fault;
    }
    status = is_registered ? RLEKIT_OK : RLEKIT_ERR_UNSUPPORTED;
    pthread_mutex_unlock(&lock);
    return status;
}

/* Registering at load time makes LD_PRELOAD work. Restore errno, because C promises that it starts at 0. */
__attribute__((constructor)) static void register_on_load(void)
{
    int before = errno;

    rlekit_tiff_register();
    errno = before;
}
