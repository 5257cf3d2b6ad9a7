/* A LADSPA plug-in, "misbehaving", that does what no plug-in should. The spec that builds it
 * defines RUN or INSTANTIATE as the statements. */
#include <fcntl.h>
#include <ladspa.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/select.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#ifndef RUN
#define RUN
#endif
#ifndef INSTANTIATE
#define INSTANTIATE
#endif

/* Makes the file "stuck", and never returns. */
void hang(void)
{
    close(creat("stuck", 0600));
    for (;;)
        pause();
}

static LADSPA_Handle instantiate(const LADSPA_Descriptor *descriptor, unsigned long rate)
{
    INSTANTIATE;
    return calloc(1, sizeof(LADSPA_Data *));
}

static void connect_port(LADSPA_Handle self, unsigned long port, LADSPA_Data *data)
{
    *(LADSPA_Data **)self = data;
}

static void run(LADSPA_Handle self, unsigned long frames)
{
    static int runs;
    runs++;
    memset(*(LADSPA_Data **)self, 0, frames * sizeof(LADSPA_Data));
    RUN;
}

const LADSPA_Descriptor *ladspa_descriptor(unsigned long index)
{
    static const LADSPA_PortDescriptor ports[] = {LADSPA_PORT_OUTPUT | LADSPA_PORT_AUDIO};
    static const char *const names[] = {"Output"};
    static const LADSPA_PortRangeHint hints[1];
    static const LADSPA_Descriptor descriptor = {.UniqueID = 1,
                                                 .Label = "misbehaving",
                                                 .Name = "Misbehaving",
                                                 .Maker = "",
                                                 .Copyright = "",
                                                 .PortCount = 1,
                                                 .PortDescriptors = ports,
                                                 .PortNames = names,
                                                 .PortRangeHints = hints,
                                                 .instantiate = instantiate,
                                                 .connect_port = connect_port,
                                                 .run = run,
                                                 .cleanup = free};
    return index ? NULL : &descriptor;
}
