#ifndef DOWNLOAD_H
#define DOWNLOAD_H

#include <aspen/aspen.h>

/* Feeds the stream a local file, or makes the next request for one on the web. Gives 1 while more is to come,
 * 0 once all that is wanted has, and -1 when it has printed why it cannot go on. */
int download_some(aspen_stream* stream, const char* address, double now);

#endif
