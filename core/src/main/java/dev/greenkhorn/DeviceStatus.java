package dev.greenkhorn;

/**
 * One line of {@link Greenkhorn#devices()}.
 *
 * @param device the name to ask for it by
 * @param description the hardware and the runtime, or empty if none was found
 * @param usable whether a solve that names it can run
 * @param picked whether {@link Device#AUTO} picks it for a large problem
 * @param reason why it is picked or passed over; for one that cannot run, with the step that would mend it
 */
public record DeviceStatus(Device device, String description, boolean usable, boolean picked, String reason) {}
