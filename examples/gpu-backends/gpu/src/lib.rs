/// The backends in this build, best first.
pub fn backends() -> Vec<&'static str> {
    vec![
        #[cfg(global::gpu = "metal")]
        "Metal",
        #[cfg(global::gpu = "dx12")]
        "Direct3D 12",
        #[cfg(global::gpu = "vulkan")]
        vulkan_loader::NAME,
        #[cfg(global::gpu = "gl")]
        "OpenGL",
    ]
}
