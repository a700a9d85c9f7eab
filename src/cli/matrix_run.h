// `ensign matrix --run`: one command in every row, with progress, shrinking and a table.
#ifndef ENSIGN_CLI_MATRIX_RUN_H
#define ENSIGN_CLI_MATRIX_RUN_H

#include "cli/options.h"
#include "prove/matrix.h"

// `command` is what follows `ensign`, without a row's flags. Returns the exit status.
int matrix_run(Context *ctx, const Options *options, const Matrix *matrix, StrList command);

#endif
