// A soft disc by smoothstep with its edges in order.
void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    float r = length(fragCoord - 0.5 * iResolution.xy) / iResolution.y;
    float k = 1.0 - smoothstep(0.2, 0.4, r);
    fragColor = vec4(vec3(k), 1.0);
}
