import { createPrivateKey, type KeyObject, X509Certificate } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { createSecureContext } from "node:tls";
import { codeOf, messageOf, RigdeckError } from "@rigdeck/protocol";

const MAX_BYTES = 1024 * 1024;
const PEM_BLOCK = /-----BEGIN ([A-Z ]+)-----(.*?)-----END \1-----/gs;

/** The certificate that a lab has from its institution. One file may hold both. */
export interface CertificateFiles {
  certificate: string;
  key: string;
}

const refusal = (message: string, cause?: unknown) => new RigdeckError("bad-value", message, { cause });

function read(path: string): Buffer {
  try {
    const found = statSync(path);
    if (found.isFile() && found.size <= MAX_BYTES) return readFileSync(path);
  } catch (cause) {
    throw refusal(
      `${path} cannot be read (${codeOf(cause)}): check the path, and that this user may read it.`,
    );
  }
  throw refusal(`${path} is a folder or too large: name the certificate's own file.`);
}

/** Whatever mail, editors and PowerShell did to the lines. Without its zero bytes, UTF-16 is ASCII here. */
function blocksIn(bytes: Buffer, kind: string): string[] {
  const blocks = [...bytes.toString("latin1").replaceAll("\0", "").matchAll(PEM_BLOCK)];
  return blocks
    .filter(([, label]) => label?.endsWith(kind))
    .map(([, label, body = ""]) => {
      const lines = body.replace(/[^!-~]/g, "").replace(/.{1,64}/g, "$&\n");
      return `-----BEGIN ${label}-----\n${lines}-----END ${label}-----\n`;
    });
}

function certificatesIn(path: string): X509Certificate[] {
  const bytes = read(path);
  const blocks = blocksIn(bytes, "CERTIFICATE");
  try {
    return (blocks.length > 0 ? blocks : [bytes]).map((block) => new X509Certificate(block));
  } catch (cause) {
    const advice = 'convert a .pfx or .p12 with "openssl pkcs12 -nodes -in FILE -out lab.pem"';
    throw refusal(`${path} holds no certificate in PEM or DER: ${advice}.`, cause);
  }
}

function keyIn(path: string): KeyObject {
  const [block = ""] = blocksIn(read(path), "PRIVATE KEY");
  if (/ENCRYPTED[ D]/.test(block))
    throw refusal(
      `The key in ${path} has a passphrase: remove it with "openssl pkey -in FILE -out lab.key".`,
    );
  try {
    return createPrivateKey(block);
  } catch (cause) {
    throw refusal(`${path} holds no private key in PEM: give the key's file with --tls-key.`, cause);
  }
}

/** Chain and key as one PEM text, with the key's own certificate first. Fails with `bad-value`. */
export function readCertificate(files: CertificateFiles): string {
  const chain = certificatesIn(files.certificate);
  const key = keyIn(files.key);
  const own = chain.find((certificate) => certificate.checkPrivateKey(key));
  if (!own) throw refusal(`The key in ${files.key} is not that of any certificate in ${files.certificate}.`);
  const ordered = [own, ...chain.filter((certificate) => certificate !== own)];
  const pem = `${ordered.join("")}${key.export({ type: "pkcs8", format: "pem" })}`;
  try {
    createSecureContext({ cert: pem, key: pem });
  } catch (cause) {
    throw refusal(`${files.certificate} cannot be used (${messageOf(cause)}): ask for a new one.`, cause);
  }
  return pem;
}
