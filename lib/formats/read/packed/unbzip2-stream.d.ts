/** The block decoder inside the package, whose own stream has no backpressure. */
declare module "unbzip2-stream/lib/bzip2.js" {
  /** Gives the next `count` bits. Null moves on to the next whole byte. */
  type Bits = (count: number | null) => number;

  const bzip2: {
    /** Reads a stream's header, and gives its block size in units of 100,000 bytes. */
    header(bits: Bits): number;
    /** Reads one block, and gives the checksum so far, or null at the end of the stream. */
    decompress(bits: Bits, put: (byte: number) => void, scratch: Int32Array, size: number, crc: number): number | null;
  };
  export default bzip2;
}
