#include "io/local_socket.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

bool fm_local_socket_path(char *path, size_t size, FmError *error)
{
    const char *runtime = getenv("XDG_RUNTIME_DIR");
    struct stat status;
    snprintf(path, size, "%s/fermata-%d", runtime && *runtime ? runtime : "/tmp", (int)getuid());
    mkdir(path, 0700);
    if (lstat(path, &status) || !S_ISDIR(status.st_mode) || status.st_uid != getuid() ||
        status.st_mode & 077)
        return fm_fail(error, "'%s' is not a folder of yours alone; name a socket with --socket",
                       path);
    snprintf(path + strlen(path), size - strlen(path), "/repl");
    return true;
}

static int new_socket(const char *path, int flags, struct sockaddr_un *address, FmError *error)
{
    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    if (strlen(path) >= sizeof address->sun_path) {
        fm_fail(error, "the socket's path '%s' is longer than %zu bytes", path,
                sizeof address->sun_path - 1);
        return -1;
    }
    memcpy(address->sun_path, path, strlen(path) + 1);
    int made = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | flags, 0);
    if (made < 0)
        fm_fail(error, "cannot make a socket: %s", strerror(errno));
    return made;
}

int fm_local_connect(const char *path, FmError *error)
{
    struct sockaddr_un address;
    int made = new_socket(path, 0, &address, error);
    if (made < 0 || !connect(made, (struct sockaddr *)&address, sizeof address))
        return made;
    fm_fail(error, "no REPL answers at '%s' (%s); start one with `fermata repl`", path,
            strerror(errno));
    close(made);
    return -1;
}

int fm_local_listen(const char *path, FmError *error)
{
    struct sockaddr_un address;
    struct stat status;
    int other = fm_local_connect(path, error);
    if (other >= 0) {
        close(other);
        fm_fail(error, "another REPL listens at '%s'; give this one a --socket of its own", path);
        return -1;
    }
    if (!lstat(path, &status) && S_ISSOCK(status.st_mode))
        unlink(path); /* left by one that was killed */
    int made = new_socket(path, SOCK_NONBLOCK, &address, error);
    /* On Linux the file takes the socket's mode, so there is no moment at which it is open to
     * others. */
    if (made < 0 || (!fchmod(made, 0600) &&
                     !bind(made, (struct sockaddr *)&address, sizeof address) && !listen(made, 16)))
        return made;
    fm_fail(error, "cannot listen at '%s': %s", path, strerror(errno));
    close(made);
    return -1;
}

int fm_local_accept(int listener)
{
    return accept4(listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
}
