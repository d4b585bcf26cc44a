import { DEFAULT_CLIENT_TIMEOUT_MS } from "../net/client/options.ts";
import { SERVER_NUMBERS } from "../net/server/options.ts";
import { DEFAULT_HOST } from "../net/wire/sockets.ts";
import { DEFAULT_LIST_LIMIT } from "../waiting/states.ts";
import { PASSWORD_VARIABLE } from "./access.ts";

const { port, syncSeconds, maxLineLength, maxConnections, maxEntries } = SERVER_NUMBERS;

/** What `--help` prints. */
export const HELP = `Usage:
  wasm-pqueue serve [flags]    serve a priority queue over TCP
  wasm-pqueue client [flags]   send it commands, typed or piped

Flags of both:
      --host HOST              address (default ${DEFAULT_HOST})
  -p, --port PORT              port (default ${port.preset}); serve takes a free one for 0
      --password-file PATH     the password; or set ${PASSWORD_VARIABLE}
  -d, --debug                  log connections and commands to stderr
  -h, --help                   show this text
  -V, --version                show the version

Flags of serve:
      --dialect NAME           pqueue (default), barbershop or barbershop-classic
  -f, --file PATH              load this snapshot, and save it on a timer, on SIGHUP and at shutdown
  -s, --sync SECONDS           time between snapshots (default ${syncSeconds.preset}; 0: no timer)
      --fsync WHEN             when the journal reaches the disk: always, second (default) or never
      --no-journal             keep no journal: a crash loses all since the last snapshot
      --redis URL              keep the queue in Redis instead (needs the redis package)
      --queue NAME             the queue's name in Redis
      --tls-cert PATH          serve TLS with this certificate chain
      --tls-key PATH           and this key, both in PEM
      --max-line-length BYTES  longest command (default ${maxLineLength.preset})
      --max-connections COUNT  most clients at once (default ${maxConnections.preset})
      --max-entries COUNT      most entries (default ${maxEntries.preset}; with --redis, no limit)

Flags of client:
      --timeout SECONDS        longest wait to connect or for a reply (default ${DEFAULT_CLIENT_TIMEOUT_MS / 1000})
      --tls                    connect by TLS
      --tls-ca PATH            the same, trusting these certificates in PEM

Commands to type or pipe into client (all are in docs/protocols.md):
  UPDATE ITEM AMOUNT           add to the item's score, or insert it
  NEXT                         remove and show the item with the highest score
  COUNTS                       how many entries are ready, delayed, leased and dead
  LIST STATE [LIMIT]           item, score and attempts of the first in that state (default ${DEFAULT_LIST_LIMIT})
  REVIVE ITEM                  make a dead entry ready again

Example:
  wasm-pqueue serve --file queue.txt &
  printf 'UPDATE resize 10\\nNEXT\\n' | wasm-pqueue client
  echo 'LIST dead' | wasm-pqueue client
`;
