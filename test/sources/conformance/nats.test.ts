import { NATS_SERVER, natsInterface, startNats } from "../../support/nats.ts";
import { startProxy } from "../../support/tcp-proxy.ts";
import { conformance } from "./suite.ts";

conformance("NATS JetStream", {
  count: 50,
  skip: !NATS_SERVER,
  async setUp(records) {
    const nats = await startNats();
    await nats.addStream("plant");
    await nats.publish("plant.events", records);
    const { port, connections, stall } = await startProxy(nats.port);
    return { document: natsInterface(port, { max_batch_records: 10 }), connections, stall };
  },
});
