/* The system's own lock, since a host may offer no mutex, or one that does nothing. */
#ifndef LUTBAKE_LOCK_H
#define LUTBAKE_LOCK_H

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#define NOGDI
#include <windows.h>
typedef SRWLOCK lock;
#define UNLOCKED SRWLOCK_INIT
#define take_lock AcquireSRWLockExclusive
#define drop_lock ReleaseSRWLockExclusive
#else
#include <pthread.h>
typedef pthread_mutex_t lock;
#define UNLOCKED PTHREAD_MUTEX_INITIALIZER
#define take_lock pthread_mutex_lock
#define drop_lock pthread_mutex_unlock
#endif

#endif
