/**
 * The Kafka client has a native add-on, which fails the dashboard's build if it is bundled. So Node loads it at run
 * time, and other files import only its types.
 */
export const kafka = await import(/* turbopackIgnore: true */ "@platformatic/kafka");
