/* Preloaded into a program, this makes every file system one without flock. */
#include <errno.h>

int flock(int file, int operation) {
    (void)file, (void)operation;
    errno = ENOSYS;
    return -1;
}
