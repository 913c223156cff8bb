#define _GNU_SOURCE
#include "libtiff.h"
#include <dlfcn.h>
#include <link.h>
#include <string.h>

struct libtiff libtiff;

/* Python's wheels name their own copy like libtiff-0123abcd.so.6. */
static int note_if_libtiff(struct dl_phdr_info *object, size_t size, void *found)
{
    const char *slash = strrchr(object->dlpi_name, '/');
    const char *name = slash ? slash + 1 : object->dlpi_name;

    (void)size;
    if (strncmp(name, "libtiff.", 8) != 0 && strncmp(name, "libtiff-", 8) != 0)
        return 0;
    *(const char **)found = object->dlpi_name;
    return 1;
}

/* A libtiff that a plug-in loaded is not among the global symbols, so also search the loaded libraries by
 * name. The handle is never closed, so that the library outlives our pointers into it. */
static void *open_libtiff(void)
{
    void *global = dlopen(NULL, RTLD_LAZY);
    const char *path = NULL;

    if (global && dlsym(global, "TIFFRegisterCODEC"))
        return global;
    dl_iterate_phdr(note_if_libtiff, &path);
    return path ? dlopen(path, RTLD_LAZY | RTLD_NOLOAD) : NULL;
}

static bool look_up(void *library, const char *name, void *function)
{
    void *address = dlsym(library, name);

    memcpy(function, &address, sizeof address);
    return address != NULL;
}

static const char *look_up_all(void *library)
{
#define LOOK_UP(name) look_up(library, "TIFF" #name, &libtiff.name)
#define REQUIRE(name) \
    if (!LOOK_UP(name)) return "this libtiff lacks TIFF" #name;
    static const char version_4[] = "LIBTIFF, Version 4.";

    REQUIRE(GetVersion)
    if (strncmp(libtiff.GetVersion(), version_4, strlen(version_4)) != 0)
        return "this libtiff is not version 4";
    EACH_FUNCTION(REQUIRE)
    if (LOOK_UP(OpenOptionsAlloc)) {
        REQUIRE(OpenOptionsFree)
        REQUIRE(OpenOptionsSetMaxSingleMemAlloc)
        REQUIRE(ClientOpenExt)
        LOOK_UP(OpenOptionsSetMaxCumulatedMemAlloc);
    }
    return NULL;
}

const char *find_libtiff(void)
{
    void *library = open_libtiff();
    const char *fault = library ? look_up_all(library) : "no libtiff is loaded";

    /* Clear dlerror, so that the program does not mistake one of our failed look-ups for its own. */
    dlerror();
    return fault;
}
