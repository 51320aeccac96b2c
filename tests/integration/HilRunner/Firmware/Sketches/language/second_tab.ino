#ifdef NEVER_DEFINED
void show(NoSuchType value) {}
#endif

static void show(long a, long b = 0, long c = max(1, 2)) {
    Serial.println(String(a) + " " + b + " " + c);
}
