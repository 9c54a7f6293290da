/*
 * A libnetconf2 client: driver PORT PASSWORD SOURCE-ADDRESS
 *
 * It logs in to 127.0.0.1 as admin, loads the server's modules by get-schema, and prints their names. Then it
 * sends each line of its input as an operation, and prints the reply. Each thing that it prints ends with a NUL.
 * Between two lines it does not touch its socket, like any program that is built on this library.
 */
#include <libssh/libssh.h>
#include <libyang/libyang.h>
#include <nc_client.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define TIMEOUT_MS 120000

static void fail(const char *what, const char *why) {
  fprintf(stderr, "%s: %s\n", what, why);
  exit(1);
}

static void end_record(void) {
  putchar('\0');
  fflush(stdout);
}

static struct nc_session *log_in(const char *port, const char *password, const char *source) {
  ssh_session ssh = ssh_new();
  bool read_config = false;
  ssh_options_set(ssh, SSH_OPTIONS_PROCESS_CONFIG, &read_config);
  ssh_options_set(ssh, SSH_OPTIONS_KNOWNHOSTS, "/dev/null");
  ssh_options_set(ssh, SSH_OPTIONS_HOST, "127.0.0.1");
  ssh_options_set(ssh, SSH_OPTIONS_PORT_STR, port);
  ssh_options_set(ssh, SSH_OPTIONS_BINDADDR, source);
  ssh_options_set(ssh, SSH_OPTIONS_USER, "admin");
  if (ssh_connect(ssh) != SSH_OK || ssh_userauth_password(ssh, NULL, password) != SSH_AUTH_SUCCESS)
    fail("Cannot log in", ssh_get_error(ssh));
  struct nc_session *session = nc_connect_libssh(ssh, NULL);
  if (!session) fail("Cannot open a session", "see above");
  return session;
}

static void print_modules(struct nc_session *session) {
  const struct lys_module *module;
  uint32_t index = 0;
  while ((module = ly_ctx_get_module_iter(nc_session_get_ctx(session), &index)))
    if (module->implemented) printf("%s\n", module->name);
  end_record();
}

static void call(struct nc_session *session, const char *operation) {
  struct nc_rpc *rpc = nc_rpc_act_generic_xml(operation, NC_PARAMTYPE_CONST);
  struct lyd_node *envelope = NULL, *output = NULL;
  uint64_t id;
  if (nc_send_rpc(session, rpc, TIMEOUT_MS, &id) != NC_MSG_RPC) fail("Cannot send", operation);
  NC_MSG_TYPE type;
  do type = nc_recv_reply(session, rpc, id, TIMEOUT_MS, &envelope, &output);
  while (type == NC_MSG_NOTIF);
  if (type != NC_MSG_REPLY) fail("No reply", operation);
  lyd_print_file(stdout, output ? output : envelope, LYD_XML, 0);
  end_record();
  lyd_free_all(envelope);
  lyd_free_all(output);
  nc_rpc_free(rpc);
}

int main(int count, char **arguments) {
  if (count != 4) fail("Usage", "driver PORT PASSWORD SOURCE-ADDRESS");
  nc_client_init();
  nc_verbosity(NC_VERB_WARNING);
  struct nc_session *session = log_in(arguments[1], arguments[2], arguments[3]);
  print_modules(session);
  char *line = NULL;
  size_t size = 0;
  while (getline(&line, &size, stdin) > 0) call(session, line);
  nc_session_free(session, NULL);
  return 0;
}
