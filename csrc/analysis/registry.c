#include "analysis/registry.h"

#include <string.h>

#include "analysis/analysis.h"
#include "base/arena.h"

static const FmOperatorType *const types[] = {
#define FM_LISTED_OPERATOR(id) &fm_operator_##id,
#include "operator_list.h"
};

const FmOperatorType *fm_operator_at(int index)
{
    return index >= 0 && index < FM_COUNT(types) ? types[index] : NULL;
}

const FmOperatorType *fm_operator_named(const char *name)
{
    for (int i = 0; i < FM_COUNT(types); i++)
        if (!strcmp(types[i]->name, name))
            return types[i];
    return NULL;
}
