#include "cargo/platform.h"

bool platform_matches(const Platform *platform, const Condition *condition, CfgSet extra) {
    if (!condition) {
        return true;
    }
    return condition->expr ? cfg_eval(condition->expr, platform->cfgs, extra)
                           : condition->text == platform->name;
}
