/* Prints the stack that each job uses, and holds it to the limits that the header states.
 *
 * A job runs on a painted stack; what is no longer painted afterwards was used.
 */
#define _POSIX_C_SOURCE 200809L
#include "jobs.h"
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
    struct kind kinds[MAX_KINDS];
    size_t count = list_kinds(kinds), thread_itself;

    stack_used(nothing, NULL); /* The first thread also pays for the dynamic linker. */
    thread_itself = stack_used(nothing, NULL);
    for (const struct kind *kind = kinds; kind < kinds + count; kind++) {
        int is_pipeline = kind->codec >= RLEKIT_CODEC_VERTICAL && kind->codec <= RLEKIT_CODEC_RASTER_FAST;
        struct job job;
        size_t used;
        job_init(&job, *kind, 4000 / kind->channels, 1);
        used = stack_used(job_run, &job) - thread_itself;
        job_free(&job);
        printf("codec %2u, %-22s %6zu bytes\n", (unsigned)kind->codec, kind->name, used);
        CHECK(used <= (is_pipeline ? 64u : 16u) * 1024);
    }
    return 0;
}
