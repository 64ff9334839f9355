/**
 * The API and its engines. They are automatic modules, which cannot say what they need, so this one says it for them.
 */
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic"})
module dev.greenkhorn {
    requires transitive dev.greenkhorn.core;
    requires dev.greenkhorn.cpu;
    requires dev.greenkhorn.gpu;
    requires org.lwjgl.opencl;
    requires org.slf4j;
}
