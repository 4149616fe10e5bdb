/** One name for each way in which a connection fails, whichever runtime reported it. */
import { errorCode, errorMessage } from "../../base/errors.ts";

/** The first match wins. Messages can quote host names, so each pattern is a code or has a space in it. */
const FAULTS = [
  ["no host", /\bENOTFOUND\b|\bEAI_AGAIN\b|dns error|getaddrinfo /],
  ["wrong name", /CERT_ALTNAME|not valid for name|NotValidForName/],
  ["expired", /CERT_HAS_EXPIRED|certificate (has )?expired|certificate: Expired/],
  ["not yet valid", /CERT_NOT_YET_VALID|not valid yet|NotValidYet/],
  ["client certificate", /CertificateRequired|CERTIFICATE_REQUIRED/],
  [
    "untrusted",
    /UnknownIssuer|BadSignature|UNABLE_TO_(VERIFY|GET_ISSUER)|SELF_SIGNED_CERT|CERT_(UNTRUSTED|SIGNATURE_FAILURE)/,
  ],
  ["bad certificate", /invalid peer certificate|\bCERT_[A-Z_]+|INVALID_(CA|PURPOSE)/],
  ["proxy login", /proxy auth|tunnel: 40[17]|auth failure|auth methods|SOCKS login/i],
  ["no proxy", /proxy server unreachable/i],
  ["not socks", /invalid response version|not SOCKS5/i],
  ["proxy failed", /tunnel: 5\d\d|SOCKS server failure/i],
  ["no tunnel", /unsuccessful tunnel|open a tunnel|by ruleset/i],
  ["handshake", /\bEPROTO\b|received fatal alert|received corrupt message|peer is incompatible/],
  ["not http", /Malformed_HTTP|invalid HTTP /],
  ["refused", /ECONNREFUSED|connection refused|actively refused/i],
  ["unreachable", /E(NET|HOST)UNREACH|(network|host) (is )?unreachable|unreachable (network|host)|no route to host/i],
  [
    "cut",
    /ECONNRESET|connection (was )?(reset|closed)|closed the connection|forcibly closed|reading a body|end of file|handshake eof/i,
  ],
] as const;

export type NetworkFault = typeof FAULTS[number][0];

export function networkFault(error: unknown): NetworkFault | undefined {
  const message = fullMessage(error);
  return FAULTS.find(([, pattern]) => pattern.test(message))?.[0];
}

/** The runtime quotes whole addresses, which can hold a signature or the proxy's password, so those are left out. */
export function fullMessage(error: unknown): string {
  const cause = error instanceof Error && error.cause ? errorMessage(error.cause) : "";
  return `${errorCode(error) ?? ""} ${errorMessage(error)} ${cause}`.replace(/\S*:\/\/\S*/g, "").trim();
}

/** What the runtime said, without the words that it puts around every failure. */
export function runtimeWords(error: unknown): string {
  const innermost = error instanceof Error && error.cause ? error.cause : error;
  return errorMessage(innermost).replace(/\S*:\/\/\S*/g, "")
    .replace(/^.*client error \(\w+\): |\s*For more information, pass .*/gs, "").replace(/\s+/g, " ").trim();
}
