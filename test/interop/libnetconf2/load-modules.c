// Opens a NETCONF session on standard input and output, and lets libnetconf2 load the server's modules.
// Standard error gets the library's errors and warnings, and a line for each module that it then has.
#include <stdio.h>

#include <libyang/libyang.h>
#include <libnetconf2/log.h>
#include <libnetconf2/netconf.h>
#include <libnetconf2/session.h>

// session_client.h declares these too, but needs the headers of libssh.
void nc_client_init(void);
int nc_client_set_schema_searchpath(const char *path);
struct nc_session *nc_connect_inout(int in, int out, struct ly_ctx *context);

int main(int argc, char **argv) {
  if (argc != 2) return 2;
  nc_client_init();
  nc_verbosity(NC_VERB_WARNING);
  // With an empty folder to search, every module has to come from <get-schema>.
  nc_client_set_schema_searchpath(argv[1]);

  struct nc_session *session = nc_connect_inout(0, 1, NULL);
  if (!session) return 1;
  const struct lys_module *module;
  for (uint32_t next = 0; (module = ly_ctx_get_module_iter(nc_session_get_ctx(session), &next));) {
    const char *revision = module->revision ? module->revision : "";
    fprintf(stderr, "%s %s@%s\n", module->implemented ? "implement" : "import", module->name, revision);
  }
  nc_session_free(session, NULL);
  return 0;
}
