import { KCAT, kafkaInterface, startKafka, startKafkaProxy } from "../../support/kafka.ts";
import { conformance } from "./suite.ts";

conformance("Kafka", {
  count: 50,
  skip: !KCAT,
  async setUp(records) {
    const kafka = await startKafka();
    await kafka.produce(records.slice(0, 25), { partition: 0 });
    await kafka.produce(records.slice(25), { partition: 2 });
    const { port, connections, stall } = await startKafkaProxy(kafka);
    return { document: kafkaInterface(port, { max_batch_records: 10 }), connections, stall };
  },
});
