/** Whether an IP address is in a range such as `10.0.0.0/8`. A name is in none, and a bad range holds nothing. */
export function isInSubnet(address: string, range: string): boolean {
  const net = process.getBuiltinModule("node:net");
  const [start = "", bits = ""] = range.split("/");
  const version = net.isIP(start);
  if (version === 0 || version !== net.isIP(address)) return false;
  if (!/^\d+$/.test(bits) || Number(bits) > (version === 4 ? 32 : 128)) return false;
  const family = version === 4 ? "ipv4" : "ipv6";
  const list = new net.BlockList();
  list.addSubnet(start, Number(bits), family);
  return list.check(address, family);
}
