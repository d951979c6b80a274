#version 450
// What comes before a Shadertoy shader. Its y axis points up, in the image and in the texture, and ours points down.

layout(set = 0, binding = 0) uniform Shadertoy {
    vec3 iResolution;
    float iTime;
    vec4 iMouse;
    vec4 iDate;
    float iTimeDelta;
    float iFrameRate;
    int iFrame;
};
layout(set = 1, binding = 0) uniform texture2D toy_image;
layout(set = 1, binding = 1) uniform sampler toy_sampler;
layout(location = 0) out vec4 toy_color;

// naga cannot hand a sampler to a function, so an integer stands for the one that there is.
struct ToyChannel { int number; };

vec2 toy_point(vec2 uv) { return vec2(uv.x, 1.0 - uv.y); }
vec2 toy_step(vec2 change) { return vec2(change.x, -change.y); }
vec4 toy_texture(ToyChannel channel, vec2 uv) { return texture(sampler2D(toy_image, toy_sampler), toy_point(uv)); }
vec4 toy_texture(ToyChannel channel, vec2 uv, float bias) {
    return texture(sampler2D(toy_image, toy_sampler), toy_point(uv), bias);
}
vec4 toy_textureLod(ToyChannel channel, vec2 uv, float level) {
    return textureLod(sampler2D(toy_image, toy_sampler), toy_point(uv), level);
}
vec4 toy_textureGrad(ToyChannel channel, vec2 uv, vec2 x, vec2 y) {
    return textureGrad(sampler2D(toy_image, toy_sampler), toy_point(uv), toy_step(x), toy_step(y));
}
ivec2 toy_textureSize(ToyChannel channel, int level) { return textureSize(sampler2D(toy_image, toy_sampler), level); }
vec4 toy_texelFetch(ToyChannel channel, ivec2 at, int level) {
    return texelFetch(sampler2D(toy_image, toy_sampler), ivec2(at.x, toy_textureSize(channel, level).y - 1 - at.y), level);
}
vec3[1] toy_sizes() { return vec3[1](vec3(vec2(toy_textureSize(ToyChannel(0), 0)), 1.0)); }
vec4 toy_FragCoord() { return vec4(gl_FragCoord.x, iResolution.y - gl_FragCoord.y, gl_FragCoord.zw); }

#define sampler2D ToyChannel
#define iChannel0 ToyChannel(0)
#define iChannelResolution toy_sizes()
#define iGlobalTime iTime
#define texture toy_texture
#define texture2D toy_texture
#define textureLod toy_textureLod
#define textureGrad toy_textureGrad
#define textureSize toy_textureSize
#define texelFetch toy_texelFetch
#define gl_FragCoord toy_FragCoord()
#define dFdy(value) (-dFdy(value))
#define HW_PERFORMANCE 1
