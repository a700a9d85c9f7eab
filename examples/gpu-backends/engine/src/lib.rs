pub use gpu::backends as renderers;
