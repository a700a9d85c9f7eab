// A small set of valid configurations that covers every possible combination of a few choices: the
// members' named features, on or off, and the values of the globals that manifests declare.
#ifndef ENSIGN_PROVE_MATRIX_H
#define ENSIGN_PROVE_MATRIX_H

#include "prove/configuration.h"

typedef struct Matrix {
    Model *model;           // the caller frees it
    ConfigurationList rows; // each next one has the fewest units that those before it have not
} Matrix;

// False after an error, or with `graph->gap` set.
bool matrix_make(Context *ctx, Graph *graph, const Request *request, uint32_t strength,
                 Matrix *matrix);

#endif
