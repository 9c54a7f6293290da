#!/bin/sh
# Sends one NETCONF operation, from standard input, and prints the content of the reply.
# Of a report it prints only the text. The arguments are ssh's, and a refusal exits with 1:
#   echo '<get/>' | examples/netconf.sh -p 2022 admin@127.0.0.1
set -eu

base=urn:ietf:params:xml:ns:netconf:base:1.0
operation=$(cat)

session=$(ssh "$@" -s netconf <<END
<hello xmlns="$base">
  <capabilities><capability>urn:ietf:params:netconf:base:1.0</capability></capabilities>
</hello>]]>]]>
<rpc xmlns="$base" message-id="1">$operation</rpc>]]>]]>
<rpc xmlns="$base" message-id="2"><close-session/></rpc>]]>]]>
END
)

# Signalbox indents its replies, so lines will do in place of an XML parser.
reply=$(printf '%s\n' "$session" | sed -n '/<rpc-reply/,$p' | sed -e '1d' -e '/<\/rpc-reply>/,$d')

case $reply in
  '  <text xmlns="urn:signalbox:signalbox-impact">'*)
    text=${reply#*>}
    printf '%s\n' "${text%%</text>*}" | sed 's/&gt;/>/g; s/&lt;/</g; s/&amp;/\&/g' ;;
  *) printf '%s\n' "$reply" | sed 's/^  //; s/-&gt;/->/g' ;;
esac
case $reply in '' | '  <rpc-error'*) exit 1 ;; esac
