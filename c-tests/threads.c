/* Every codec from several threads at once, starting with the calls that detect the CPU. */
#include "every_codec.h"
#include <pthread.h>

#define THREADS 4

int main(void)
{
    for (uint32_t codec = LAST_CODEC; codec >= FIRST_CODEC; codec--) {
        struct trip trips[THREADS];
        pthread_t threads[THREADS];
        for (uint32_t i = 0; i < THREADS; i++)
            trip_init(&trips[i], codec, 200 + 40 * i, i);
        for (int i = 0; i < THREADS; i++)
            CHECK(pthread_create(&threads[i], NULL, trip_run, &trips[i]) == 0);
        for (int i = 0; i < THREADS; i++) {
            CHECK(pthread_join(threads[i], NULL) == 0);
            trip_end(&trips[i]);
        }
    }
    return 0;
}
