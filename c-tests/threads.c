/* Every job from several threads at once. The first calls, which detect the CPU, come from those threads too. */
#include "jobs.h"
#include <pthread.h>

#define THREADS 4

int main(void)
{
    struct kind kinds[MAX_KINDS];

    for (size_t left = list_kinds(kinds); left > 0; left--) {
        struct job jobs[THREADS];
        pthread_t threads[THREADS];
        for (uint32_t i = 0; i < THREADS; i++)
            job_init(&jobs[i], kinds[left - 1], 200 + 40 * i, i);
        for (int i = 0; i < THREADS; i++)
            CHECK(pthread_create(&threads[i], NULL, job_run, &jobs[i]) == 0);
        for (int i = 0; i < THREADS; i++) {
            CHECK(pthread_join(threads[i], NULL) == 0);
            job_free(&jobs[i]);
        }
    }
    return 0;
}
