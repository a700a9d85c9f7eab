pub const NAME: &str = "Vulkan";
