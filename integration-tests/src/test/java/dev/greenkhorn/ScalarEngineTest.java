package dev.greenkhorn;

class ScalarEngineTest extends EngineContract {
    @Override
    Subject subject() {
        return Subject.scalar();
    }
}
