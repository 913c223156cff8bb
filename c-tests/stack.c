/* Prints the stack that each codec uses, and holds it to the limits that the header states.
 *
 * A round trip runs on a painted stack; what is no longer painted afterwards was used.
 */
#define _POSIX_C_SOURCE 200809L
#include "every_codec.h"
#include <pthread.h>

#define STACK (1 << 20)
#define PAINT 0xC7

static void *nothing(void *argument)
{
    return argument;
}

static size_t stack_used(void *(*run)(void *), void *argument)
{
    pthread_attr_t attributes;
    pthread_t thread;
    size_t untouched = 0;
    void *stack;

    CHECK(posix_memalign(&stack, 65536, STACK) == 0);
    memset(stack, PAINT, STACK);
    CHECK(pthread_attr_init(&attributes) == 0 && pthread_attr_setstack(&attributes, stack, STACK) == 0);
    CHECK(pthread_create(&thread, &attributes, run, argument) == 0 && pthread_join(thread, NULL) == 0);
    while (((uint8_t *)stack)[untouched] == PAINT)
        untouched++;
    free(stack);
    return STACK - untouched;
}

int main(void)
{
    size_t thread_itself;
    stack_used(nothing, NULL); /* The first thread also pays for the dynamic linker. */
    thread_itself = stack_used(nothing, NULL);
    for (uint32_t codec = FIRST_CODEC; codec <= LAST_CODEC; codec++) {
        int is_pipeline = codec >= RLEKIT_CODEC_VERTICAL && codec <= RLEKIT_CODEC_RASTER_FAST;
        struct trip trip;
        size_t used;
        trip_init(&trip, codec, 4000, 1);
        used = stack_used(trip_run, &trip) - thread_itself;
        trip_end(&trip);
        printf("codec %2u: %6zu bytes\n", (unsigned)codec, used);
        CHECK(used <= (is_pipeline ? 64u : 16u) * 1024);
    }
    return 0;
}
