import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { simpleParser } from "mailparser";
import { SMTPServer } from "smtp-server";
import { onTestFinished } from "vitest";

export const MAIL_PASSWORD = "correct horse";

/** A real SMTP server on loopback for the calling test. It knows no recipient named `nobody`. */
export async function startMailServer() {
  const server = new SMTPServer({
    allowInsecureAuth: true,
    disableReverseLookup: true,
    disabledCommands: ["STARTTLS"],
    closeTimeout: 100,
    onAuth: ({ username, password }, _session, done) =>
      password === MAIL_PASSWORD
        ? done(null, { user: username })
        : done(new Error(`No user with ${password}`)),
    onRcptTo: ({ address }, _session, done) =>
      done(address.startsWith("nobody@") ? new Error("Unknown") : null),
    async onData(stream, { envelope }, done) {
      const { isDown } = box;
      // A sender that is killed half-way has delivered nothing.
      const mail = await simpleParser(stream).catch(() => undefined);
      if (isDown || !mail) return done(Object.assign(new Error("Try later"), { responseCode: 451 }));
      box.mails.push({ ...mail, recipients: envelope.rcptTo.map(({ address }) => address) });
      done();
    },
  });
  server.on("error", () => {});
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  const box = {
    isDown: false,
    mails: [],
    subjects: () => box.mails.map(({ subject }) => subject),
    target: {
      ...{ kind: "email", host: "127.0.0.1", port: server.server.address().port, security: "none" },
      ...{ user: "rigdeck", password: MAIL_PASSWORD, from: "rigdeck@lab.example", to: ["ana@lab.example"] },
      report: false,
    },
  };
  return box;
}

/** A real HTTP server on loopback for the calling test, which answers with `status` and quotes the path. */
export async function startWebhookReceiver() {
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    const call = { method, url, headers, body: await text(request) };
    hook.tries += 1;
    if (hook.status === 200) hook.calls.push(call);
    response.writeHead(hook.status, { location: "/elsewhere" }).end(url);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const close = () => void server.close().closeAllConnections();
  onTestFinished(close);
  const hook = {
    url: `http://127.0.0.1:${server.address().port}/hooks/secret-path`,
    status: 200,
    tries: 0,
    calls: [],
    notes: () => hook.calls.map(({ body }) => JSON.parse(body)),
    titles: () => hook.notes().map(({ title }) => title),
    close,
  };
  return hook;
}
