// `ensign report`: all that a plan knows, as data and as one HTML page that needs nothing else.
#ifndef ENSIGN_EXPLAIN_REPORT_H
#define ENSIGN_EXPLAIN_REPORT_H

#include "explain/record.h"

// `command` is the command line that the plan is for; `problems` are what a build would say.
json_t *report_record(Context *ctx, const Plan *plan, const char *command, DiagList problems);

// Releases the record. The page's files are in src/explain/page.
void report_write_page(Buf *out, json_t *record);

#endif
