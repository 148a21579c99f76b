export const sameSerial = (typed: string, serial: string): boolean =>
  serial.trim() !== '' && typed.trim().toUpperCase() === serial.trim().toUpperCase();
