// A soft disc by smoothstep with its edges reversed.
void mainImage(out vec4 fragColor, in vec2 fragCoord) {
    float r = length(fragCoord - 0.5 * iResolution.xy) / iResolution.y;
    float k = smoothstep(0.4, 0.2, r); // hazard
    fragColor = vec4(vec3(k), 1.0);
}
