import { once } from "node:events";
import { createServer } from "node:net";

/** Why nothing could listen on this address, or undefined when it is free. */
export async function listenError(host: string, port: number): Promise<unknown> {
  const server = createServer();
  try {
    await once(server.listen(port, host), "listening");
    await once(server.close(), "close");
    return undefined;
  } catch (error) {
    return error;
  }
}
