package dev.greenkhorn;

/** The CPU engine as a caller gets it who starts Java without the Vector API. */
class AutoVectorEngineTest extends EngineContract {
    @Override
    Subject subject() {
        return Subject.autoVector();
    }
}
