#include "lower/site.h"

Command site_cargo(const Site *site, const char *subcommand) {
    Arena *arena = site->ctx->arena;
    Command command = {0};
    command_add(arena, &command, site->toolchain->cargo, subcommand, NULL);
    strlist_extend(arena, &command.argv, site->common_flags);
    strlist_extend(arena, &command.env, site->toolchain->env);
    return command;
}
