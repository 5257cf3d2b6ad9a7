/* Every operator in the build. */
#pragma once

#include "analysis/operator.h"

#define FM_LISTED_OPERATOR(id) extern const FmOperatorType fm_operator_##id;
#include "operator_list.h" /* written by analysis.mk */
#undef FM_LISTED_OPERATOR
