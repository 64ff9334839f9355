package dev.greenkhorn;


/**
 * The status of one device, as listed by {@link Greenkhorn#devices()}.
 *
 * @param device the name to ask for it by
 * @param description the hardware and the runtime, or empty if none was found
 * @param usable whether a solve that names it can run
 * @param picked whether {@link Device#AUTO} tries it first for a large problem
 * @param reason why it is picked or passed over; if it cannot run, this also says how to fix that
 */
public record DeviceStatus(Device device, String description, boolean usable, boolean picked, String reason) {}
