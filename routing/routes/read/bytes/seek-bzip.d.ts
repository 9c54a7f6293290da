// The package has no types of its own. This is the part that we use.
declare module 'seek-bzip' {
  const decoder: {
    decode(
      input: { readByte(): number; read(target: Uint8Array, offset: number, length: number): number },
      output: { writeByte(byte: number): void },
    ): void;
  };
  export = decoder;
}
